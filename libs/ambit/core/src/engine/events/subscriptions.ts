import type { EventHandler, EventOptions } from '../../api/events.js';
import type { Class } from '../../api/unit.js';
import { checkOneOf, checkOptionNames, invalidOption } from '../../api/validate-options.js';

type Moment = NonNullable<EventOptions['when']>;

/** What must stay in memory for a handler: the event alone, or its aggregate too. */
type Need = 'event' | 'aggregate';

interface Subscription {
  readonly type: Class;
  readonly when: Moment;
  readonly handler: EventHandler<object>;
  readonly need: Need;
}

/** The handlers of an Ambit's in-process events. */
export class Subscriptions {
  private readonly all = new Set<Subscription>();

  /** Gives a function that unsubscribes. */
  add(
    type: Class,
    handler: EventHandler<never>,
    options: EventOptions,
    need: Need = 'aggregate',
  ): () => void {
    checkOptionNames(options, ['when']);
    checkOneOf('when', options.when, ['before-commit', 'after-commit']);
    if (typeof type !== 'function' || !(type as Class).prototype)
      throw invalidOption('type', type, 'the class of an event');
    if (typeof handler !== 'function') throw invalidOption('handler', handler, 'a function');
    const { when = 'after-commit' } = options;
    const subscription = { type, when, need, handler: handler as EventHandler<object> };
    this.all.add(subscription);
    return () => void this.all.delete(subscription);
  }

  /** In the order of subscription. A class hears its subclasses, and `Object` hears everything. */
  handlersOf(event: object, moment: Moment): EventHandler<object>[] {
    const handlers: EventHandler<object>[] = [];
    for (const { type, when, handler } of this.all) {
      if (when === moment && hears(type, event)) handlers.push(handler);
    }
    return handlers;
  }

  /** The most that any handler of this event needs, if it has one. */
  needOf(event: object): Need | undefined {
    let most: Need | undefined;
    for (const { type, need } of this.all)
      if (most !== 'aggregate' && hears(type, event)) most = need;
    return most;
  }
}

function hears(type: Class, event: object): boolean {
  return type === Object || event instanceof (type as typeof Object);
}
