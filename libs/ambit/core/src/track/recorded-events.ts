interface Recorder {
  readonly pendingEvents?: object[];
  pullEvents?(): object[];
  getUncommittedEvents?(): object[];
  uncommit?(): void;
}

/** Events that were taken from an aggregate. */
export interface Pulled {
  readonly events: readonly object[];
  putBack(): void;
}

/** Takes the events of Ambit's `AggregateRoot`, of Nest's, or of a class with the same methods. */
export function pullEvents(aggregate: Recorder): Pulled | undefined {
  const list = eventListOf(aggregate);
  if (!list?.length) return undefined;
  const events = [...list];
  if (aggregate.pullEvents) aggregate.pullEvents();
  else aggregate.uncommit?.();
  return {
    events,
    putBack: () => {
      const now = eventListOf(aggregate) ?? [];
      for (const event of [...events, ...now.splice(0)]) now.push(event);
    },
  };
}

/** The array in which an aggregate keeps its events, if it has one. */
export function eventListOf(aggregate: Recorder): object[] | undefined {
  if (typeof aggregate.pullEvents === 'function') return aggregate.pendingEvents;
  return typeof aggregate.uncommit === 'function' ? aggregate.getUncommittedEvents?.() : undefined;
}
