const EVENTS = Symbol.for('ambit.events');

interface Recorder<Event> {
  [EVENTS]?: Event[];
}

/**
 * An optional base class for aggregates that record domain events.
 *
 * @example
 * ```ts
 * class Order extends AggregateRoot {
 *   cancel(): void {
 *     this.status = 'cancelled';
 *     this.record(new OrderCancelled(this.id));
 *   }
 * }
 * ```
 */
export abstract class AggregateRoot<Event extends object = object> {
  /** The events recorded since the last `pullEvents()`, oldest first. */
  get pendingEvents(): readonly Event[] {
    return (this as Recorder<Event>)[EVENTS] ?? [];
  }

  /** Hands over the pending events and forgets them. */
  pullEvents(): Event[] {
    return (this as Recorder<Event>)[EVENTS]?.splice(0) ?? [];
  }

  protected record(event: Event): void {
    // Constructors do not run on load, so the list cannot be a field with an initialiser.
    if (!Object.hasOwn(this, EVENTS)) {
      Object.defineProperty(this, EVENTS, { value: [], configurable: true, writable: true });
    }
    (this as Recorder<Event>)[EVENTS]?.push(event);
  }
}
