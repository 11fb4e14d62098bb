import { AmbitError } from '../../base/ambit-error.js';
import { isObject, refill } from '../../base/objects.js';
import { reporting, type Warn } from '../../base/report.js';
import { addCascaded } from '../../track/cascade.js';
import { objectFor } from '../../track/counterpart.js';
import type { Tracked } from '../../track/tracked.js';
import type { Tracker } from '../../track/tracker.js';
import type { Timeline } from '../diagnostics/timeline.js';
import { pullEvents } from '../../track/recorded-events.js';
import type { Subscriptions } from './subscriptions.js';

const MAX_GENERATIONS = 32;
// A cycle that fans out would use up the memory long before its last generation.
const MAX_GROWTH = 100_000;
const BATCH_SIZE = 1_000;

export interface RaisedEvent {
  readonly event: object;
  /** The root that recorded it, if one did. */
  aggregate: object | undefined;
}

type Recording = Pick<Tracked, 'entity' | 'handedIn'> & Partial<Pick<Tracked, 'counterpart'>>;

type Route = 'recorded' | 'published';

/** How an event was first raised. */
interface Origin {
  readonly route: Route;
  /** How many events the unit had raised before it. */
  readonly position: number;
  raised: RaisedEvent | undefined;
}

/** What the events need of their unit. */
export interface EventHost {
  readonly tracker: Tracker;
  readonly timeline: Timeline | undefined;
}

/** The events of one unit, from their raising to their handlers. */
export class UnitEvents {
  raised: RaisedEvent[] = [];
  /** How many of them `takeBatch` has given already. */
  private taken = 0;
  private isHandling = false;
  /** How many of them the handlers inside the unit have been given. */
  private handled = 0;
  private count = 0;
  /** The ranges of positions that savepoints took back. */
  private readonly undone: (readonly [from: number, to: number])[] = [];
  // These hold nothing alive, so that `clear` frees memory in a long unit.
  private origins: WeakMap<object, Origin> | undefined;
  private readonly putBack: WeakRef<() => void>[] = [];
  private putBackOf: WeakMap<object, (() => void)[]> | undefined;

  constructor(
    private readonly host: EventHost,
    private readonly subscriptions: Subscriptions,
    private readonly warn: Warn,
  ) {}

  /** An event that is both recorded and published, as by Nest's `commit()`, counts once. */
  raise(event: object, aggregate: object | undefined, route: Route): void {
    const earlier = this.originOf(event);
    if (earlier && earlier.route !== route) {
      if (earlier.raised) earlier.raised.aggregate ??= aggregate;
      return;
    }
    const raised = { event, aggregate };
    // `record` can be given anything, and only an object can be a weak key.
    if (!earlier && isObject(event))
      (this.origins ??= new WeakMap()).set(event, { route, position: this.count, raised });
    this.count++;
    this.raised.push(raised);
    this.host.timeline?.add({ type: 'event', name: eventName(event), values: () => event });
  }

  collectAll(): void {
    const { tracker } = this.host;
    const keyed = addCascaded(tracker);
    this.collect(tracker.all());
    this.collect(keyed.map(({ entity }) => ({ entity, handedIn: true })));
  }

  /** Takes the aggregates' recorded events. A flush calls it, since `clear` may follow. */
  collect(aggregates: readonly Recording[]): void {
    for (const { entity, handedIn, counterpart } of aggregates) {
      const pulled = pullEvents(counterpart?.object ?? entity);
      if (!pulled) continue;
      // The caller may bring the same object to the next attempt, which must see its events.
      if (handedIn) this.keepPutBack(entity, pulled.putBack);
      for (const event of pulled.events) this.raise(event, entity, 'recorded');
    }
  }

  /** Gives their events back to aggregates that were added in this turn, and leave unwritten. Drops `published`. */
  withdraw(aggregates: readonly object[], published: ReadonlySet<object>): void {
    const { raised, putBack, putBackOf } = this;
    const undos = aggregates.flatMap((aggregate) => putBackOf?.get(aggregate)?.splice(0) ?? []);
    if (undos.length + published.size === 0) return;
    refill(
      raised,
      raised.filter(
        ({ event, aggregate }) =>
          !published.has(event) && !aggregates.includes(aggregate as object),
      ),
    );
    refill(
      putBack,
      putBack.filter((each) => !undos.includes(each.deref() as () => void)),
    );
    for (const undo of undos.reverse()) undo();
  }

  /** The events that `takeBatch` has not given. */
  get pending(): readonly RaisedEvent[] {
    return this.taken === 0 ? this.raised : this.raised.slice(this.taken);
  }

  /** Gives the pending events if there are many, and keeps only what in-process handlers need. */
  takeBatch(): readonly RaisedEvent[] {
    if (this.isHandling || this.raised.length - this.taken < BATCH_SIZE) return [];
    const batch = this.pending;
    // A new list, since a savepoint may go back to the old one.
    this.raised = this.raised.slice(0, this.taken);
    for (const raised of batch) {
      const need = this.subscriptions.needOf(raised.event);
      if (need === 'aggregate') this.raised.push(raised);
      else if (need === 'event') this.raised.push({ event: raised.event, aggregate: undefined });
      const origin = this.origins?.get(raised.event);
      if (origin && need !== 'aggregate') origin.raised = undefined;
    }
    this.taken = this.raised.length;
    return batch;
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
    this.isHandling = true;
    const most = raised.length * 100 + MAX_GROWTH;
    for (let depth = 0, next = this.unhandled; next; depth++, next = this.unhandled) {
      if (depth === MAX_GENERATIONS || raised.length > most)
        throw endlessCascade(next.event, depth);
      const generation = raised.slice(this.handled);
      this.handled = raised.length;
      for (const { event, aggregate } of generation) {
        for (const handler of subscriptions.handlersOf(event, 'before-commit')) {
          scope.admit();
          await handler(event, aggregate && objectFor(aggregate));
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
        await reporting(warn, 'HOOK_FAILED', summary, () =>
          handler(event, aggregate && objectFor(aggregate)),
        );
      }
    }
  }

  /** Gives a function that takes back every later event. */
  mark(): () => void {
    const { raised, taken, count } = this;
    const [length, pulls] = [raised.length, this.putBack.length];
    return () => {
      if (this.count > count) this.undone.push([count, this.count]);
      this.rewind(pulls);
      raised.length = length;
      [this.raised, this.taken] = [raised, taken];
    };
  }

  /** Drops the events, and gives back to the aggregates those that were taken from them. */
  rewind(pulls = 0): void {
    [this.raised, this.taken] = [[], 0];
    for (const putBack of this.putBack.splice(pulls).reverse()) putBack.deref()?.();
  }

  private originOf(event: object): Origin | undefined {
    const origin = this.origins?.get(event);
    const isUndone =
      origin && this.undone.some(([from, to]) => origin.position >= from && origin.position < to);
    return isUndone ? undefined : origin;
  }

  /** Keeps the function for as long as the aggregate lives. */
  private keepPutBack(aggregate: object, putBack: () => void): void {
    const kept = this.putBackOf?.get(aggregate) ?? [];
    kept.push(putBack);
    (this.putBackOf ??= new WeakMap()).set(aggregate, kept);
    this.putBack.push(new WeakRef(putBack));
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
