export interface EventOptions {
  /**
   * - `after-commit`, the default: outside any scope. A failure is reported and changes no outcome.
   * - `before-commit`: inside the unit. Its changes commit with it, and its failure rolls it back.
   */
  readonly when?: 'before-commit' | 'after-commit';
}

/** `aggregate` is the one that recorded the event, or that `uow.publish` was given. */
export type EventHandler<Event> = (event: Event, aggregate: object | undefined) => unknown;
