import type { EventHandler, EventOptions } from '../../api/events.js';
import type { Class } from '../../api/unit.js';
import { checkOneOf, checkOptionNames, invalidOption } from '../../api/validate-options.js';

type Moment = NonNullable<EventOptions['when']>;

interface Subscription {
  readonly type: Class;
  readonly when: Moment;
  readonly handler: EventHandler<object>;
}

/** The handlers of an Ambit's in-process events. */
export class Subscriptions {
  private readonly all = new Set<Subscription>();

  /** Gives a function that unsubscribes. */
  add(type: Class, handler: EventHandler<never>, options: EventOptions): () => void {
    checkOptionNames(options, ['when']);
    checkOneOf('when', options.when, ['before-commit', 'after-commit']);
    if (typeof type !== 'function' || !(type as Class).prototype)
      throw invalidOption('type', type, 'the class of an event');
    if (typeof handler !== 'function') throw invalidOption('handler', handler, 'a function');
    const { when = 'after-commit' } = options;
    const subscription = { type, when, handler: handler as EventHandler<object> };
    this.all.add(subscription);
    return () => void this.all.delete(subscription);
  }

  /** In the order of subscription. A class hears its subclasses, and `Object` hears everything. */
  handlersOf(event: object, moment: Moment): EventHandler<object>[] {
    const handlers: EventHandler<object>[] = [];
    for (const { type, when, handler } of this.all) {
      if (when === moment && (type === Object || event instanceof (type as typeof Object)))
        handlers.push(handler);
    }
    return handlers;
  }
}
