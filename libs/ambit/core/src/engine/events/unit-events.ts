import { AmbitError } from '../../base/ambit-error.js';
import { reporting, type Warn } from '../../base/report.js';
import { addCascaded } from '../../track/cascade.js';
import type { Tracked } from '../../track/tracked.js';
import type { Tracker } from '../../track/tracker.js';
import type { Timeline } from '../diagnostics/timeline.js';
import { pullEvents } from './recorded-events.js';
import type { Subscriptions } from './subscriptions.js';

const MAX_GENERATIONS = 32;
// A cycle that fans out would use up the memory long before its last generation.
const MAX_GROWTH = 100_000;

export interface RaisedEvent {
  readonly event: object;
  /** The root that recorded it, if one did. */
  aggregate: object | undefined;
}

type Route = 'recorded' | 'published';

/** What the events need of their unit. */
export interface EventHost {
  readonly tracker: Tracker;
  readonly timeline: Timeline | undefined;
}

/** The events of one unit, from their raising to their handlers. */
export class UnitEvents {
  readonly raised: RaisedEvent[] = [];
  /** How many of them the handlers inside the unit have been given. */
  private handled = 0;
  private routes: Map<object, { route: Route; raised: RaisedEvent }> | undefined;
  private readonly putBack: (() => void)[] = [];

  constructor(
    private readonly host: EventHost,
    private readonly subscriptions: Subscriptions,
    private readonly warn: Warn,
  ) {}

  /** An event that is both recorded and published, as by Nest's `commit()`, counts once. */
  raise(event: object, aggregate: object | undefined, route: Route): void {
    this.routes ??= new Map();
    const earlier = this.routes.get(event);
    if (earlier && earlier.route !== route) return void (earlier.raised.aggregate ??= aggregate);
    const raised = { event, aggregate };
    if (!earlier) this.routes.set(event, { route, raised });
    this.raised.push(raised);
    this.host.timeline?.add({ type: 'event', name: eventName(event), values: () => event });
  }

  collectAll(): void {
    const { tracker } = this.host;
    addCascaded(tracker);
    this.collect(tracker.all());
  }

  /** Takes what the aggregates have recorded. A flush calls it, since one may be let go after. */
  collect(aggregates: readonly Tracked[]): void {
    for (const { entity, handedIn } of aggregates) {
      const pulled = pullEvents(entity);
      if (!pulled) continue;
      // The caller may bring the same object to the next attempt, which must see its events.
      if (handedIn) this.putBack.push(pulled.putBack);
      for (const event of pulled.events) this.raise(event, entity, 'recorded');
    }
  }

  /** The first event that a handler inside the unit has yet to be given. */
  get unhandled(): RaisedEvent | undefined {
    const { subscriptions } = this;
    for (; this.handled < this.raised.length; this.handled++) {
      const next = this.raised[this.handled] as RaisedEvent;
      if (subscriptions.handlersOf(next.event, 'before-commit').length > 0) return next;
    }
    return undefined;
  }

  /** Throws if an event came too late for a handler inside the unit. */
  refuseUnhandled(): void {
    const { unhandled } = this;
    if (unhandled) throw lateEvent(unhandled.event);
  }

  /** Runs the handlers inside the unit, and then those of the events that they cause. */
  async handleInside(scope: { admit(): void }): Promise<void> {
    const { subscriptions, raised } = this;
    const most = raised.length * 100 + MAX_GROWTH;
    for (let depth = 0, next = this.unhandled; next; depth++, next = this.unhandled) {
      if (depth === MAX_GENERATIONS || raised.length > most)
        throw endlessCascade(next.event, depth);
      const generation = raised.slice(this.handled);
      this.handled = raised.length;
      for (const { event, aggregate } of generation) {
        for (const handler of subscriptions.handlersOf(event, 'before-commit')) {
          scope.admit();
          await handler(event, aggregate);
        }
      }
      this.collectAll();
    }
  }

  async handleAfterCommit(): Promise<void> {
    const { subscriptions, warn } = this;
    for (const { event, aggregate } of this.raised) {
      for (const handler of subscriptions.handlersOf(event, 'after-commit')) {
        const summary = `A handler of ${eventName(event)} failed after its unit committed`;
        await reporting(warn, 'HOOK_FAILED', summary, () => handler(event, aggregate));
      }
    }
  }

  /** Gives a function that takes back every later event. */
  mark(): () => void {
    const { length } = this.raised;
    const pulls = this.putBack.length;
    return () => this.rewind(length, pulls);
  }

  rewind(length = 0, pulls = 0): void {
    for (const raised of this.raised.splice(length))
      if (this.routes?.get(raised.event)?.raised === raised) this.routes.delete(raised.event);
    for (const putBack of this.putBack.splice(pulls).reverse()) putBack();
  }
}

function eventName(event: object): string {
  return event?.constructor?.name ?? 'an event';
}

function lateEvent(event: object): AmbitError {
  return new AmbitError(
    'EVENT_CASCADE',
    `${eventName(event)} was raised during the commit, too late for its \`before-commit\` handler. ` +
      'Nothing was written. Raise it from the domain, and not from a listener or a participant.',
  );
}

function endlessCascade(event: object, depth: number): AmbitError {
  return new AmbitError(
    'EVENT_CASCADE',
    `Handlers inside the unit still raised events after ${depth} generations, the last a ` +
      `${eventName(event)}. Nothing was written. Break the cycle, or handle one after the commit.`,
  );
}
