import {
  checkOneOf,
  checkOptionNames,
  checkRunOptions,
  checkWhole,
  invalidOption,
} from '@ambit/core/internal';
import { AmbitError, type Class } from 'ambit-uow';
import { checkDuration } from '../values/text.js';
import type { CommandOptions, MessageHandler, SubscriptionOptions } from './api.js';
import { checkRecurrence } from './check-recurrence.js';
import { MessageType } from './message-type.js';

const MAX_RETRIES = 10_000;
const DELIVERY_OPTIONS = ['name', 'retries', 'delay', 'maxDelay', 'unit'];

/** A durable handler, and the messages that go to it. */
export interface Route {
  readonly types: readonly MessageType[];
  readonly handler: MessageHandler<object>;
  readonly options: SubscriptionOptions<object> & CommandOptions<object>;
  /** Whether it takes the subclasses that it does not list. */
  readonly isOpen: boolean;
}

/** A route, and which of its types one message has. */
export interface Destination {
  readonly route: Route;
  readonly type: MessageType;
}

/** Every durable handler of one Ambit. */
export class Routes {
  private readonly byName = new Map<string, Route>();
  private readonly events = new Map<object, Destination[]>();
  private readonly commands = new Map<object, Destination>();

  get all(): Route[] {
    return [...this.byName.values()];
  }

  addEvents(classes: readonly Class[], handler: Route['handler'], options: Route['options']): void {
    checkOptionNames(options, [...DELIVERY_OPTIONS, 'ordered', 'subclasses']);
    checkOneOf('subclasses', options.subclasses, [true, false]);
    const { ordered = false } = options;
    if (typeof ordered !== 'boolean' && typeof ordered !== 'function') {
      throw invalidOption('ordered', ordered, 'a boolean, or a function that gives a key');
    }
    const route = this.add(classes, handler, options);
    for (const type of route.types) {
      const { prototype } = type.type;
      this.events.set(prototype, [...(this.events.get(prototype) ?? []), { route, type }]);
    }
  }

  addCommand(command: Class, handler: Route['handler'], options: Route['options']): void {
    checkOptionNames(options, [...DELIVERY_OPTIONS, 'repeat']);
    if (options.repeat !== undefined) checkRecurrence(options.name, options.repeat);
    if (this.commands.has(command?.prototype)) {
      throw new AmbitError('INVALID_OPTION', `${command.name} has a durable handler already.`);
    }
    const route = this.add([command], handler, options);
    for (const type of route.types) this.commands.set(command.prototype, { route, type });
  }

  ofEvent(event: object): readonly Destination[] {
    const prototype = (Object.getPrototypeOf(event) ?? Object.prototype) as { constructor: Class };
    let found = this.events.get(prototype) ?? [];
    for (let base: object = prototype; base; base = Object.getPrototypeOf(base) as object) {
      for (const { route, type } of this.events.get(base) ?? []) {
        if (found.some((destination) => destination.route === route)) continue;
        if (!route.isOpen) {
          throw new AmbitError(
            'INVALID_MESSAGE',
            `${event.constructor.name} would reach ${route.options.name} as a plain ${type.name}. ` +
              'Add it to the events of that handler, or give that `subclasses: true`.',
          );
        }
        found = [...found, { route, type: new MessageType(prototype.constructor, true) }];
      }
    }
    return found;
  }

  ofCommand(command: object): Destination {
    const destination = this.commands.get(command?.constructor?.prototype as object);
    if (destination) return destination;
    throw new AmbitError(
      'INVALID_MESSAGE',
      `${command?.constructor?.name} has no durable handler, so it cannot be scheduled. Register ` +
        'one with `outbox.handle`, or in Nest put `@Durable(name)` on its handler.',
    );
  }

  private add(
    classes: readonly Class[],
    handler: Route['handler'],
    options: Route['options'],
  ): Route {
    checkDeliveryOptions(options);
    if (typeof handler !== 'function') throw invalidOption('handler', handler, 'a function');
    if (this.byName.has(options.name)) {
      const message = `Two durable handlers are named ${options.name}. Rename one.`;
      throw new AmbitError('INVALID_OPTION', message);
    }
    const types = classes.map((type) => new MessageType(type, type === Object));
    const names = types.map(({ name }) => name);
    if (names.length === 0 || new Set(names).size < names.length) {
      throw invalidOption('events', names, 'one or more classes, each with its own `messageName`');
    }
    const isOpen = options.subclasses === true || classes.includes(Object);
    const route = { types, handler, options, isOpen };
    this.byName.set(options.name, route);
    return route;
  }
}

function checkDeliveryOptions({ name, retries, delay, maxDelay, unit }: Route['options']): void {
  if (typeof name !== 'string' || !/^[\w.:/-]{1,100}$/.test(name)) {
    throw invalidOption('name', name, 'up to 100 letters, digits and any of _ . : / -');
  }
  checkWhole('retries', retries, 0);
  if (retries !== undefined && retries > MAX_RETRIES) {
    throw invalidOption('retries', retries, `at most ${MAX_RETRIES}`);
  }
  checkDuration('delay', delay, 0);
  checkDuration('maxDelay', maxDelay, 0);
  if (unit === undefined) return;
  checkOptionNames(unit, ['retry', 'isolation', 'lockTimeout', 'timeout', 'name']);
  checkRunOptions(unit);
}
