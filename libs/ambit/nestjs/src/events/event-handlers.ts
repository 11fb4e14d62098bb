import type { EventBus } from '@nestjs/cqrs';
import { AmbitError, type Class } from 'ambit-uow';
import { DURABLE, type DurableMetadata } from '../durable/durable.js';
import { IS_CQRS_10 } from '../container/cqrs-version.js';
import { classOf, HANDLES, metadataOf, type Provider } from '../container/providers.js';
import { assemble, type BusHandler } from '../dispatch/assemble.js';
import type { Host } from '../dispatch/request-scoped.js';
import { IN_UNIT } from './in-unit.js';

export function eventsOf(provider: Provider): readonly Class[] {
  return metadataOf<Class[]>(provider, HANDLES.event) ?? [];
}

/** Whether Ambit calls this events handler, in place of the bus. */
export function isCalledByAmbit(provider: Provider): boolean {
  return Boolean(metadataOf(provider, IN_UNIT) ?? metadataOf<DurableMetadata>(provider, DURABLE));
}

/** @param moreOf Gives the arguments that follow the event. */
export function eventHandler(
  host: Host,
  provider: Provider,
  moreOf: (event: object) => unknown[] = () => [],
): BusHandler {
  return assemble<{ handle(...args: unknown[]): unknown }>(host, provider, [], (handler, event) =>
    handler.handle(event, ...moreOf(event)),
  );
}

/** Subscribes an `@InUnit()` handler. Gives the functions that unsubscribe it. */
export function subscribeInUnit(host: Host, provider: Provider): (() => void)[] {
  const events = eventsOf(provider);
  if (events.length === 0 || metadataOf(provider, DURABLE)) {
    const message = `${classOf(provider).name}: \`@InUnit()\` is for an \`@EventsHandler\` that is not \`@Durable\`.`;
    throw new AmbitError('INVALID_OPTION', message);
  }
  const handle = eventHandler(host, provider);
  // An event must not come twice to a handler of both its class and its base.
  return events
    .filter(({ prototype }) => !events.some((base) => prototype instanceof (base as typeof Object)))
    .map((type) => host.ambit.on(type, (event) => handle(event), { when: 'before-commit' }));
}

export function hideAmbitHandlers(bus: EventBus): void {
  const register = bus.register.bind(bus);
  const isHidden = (one: unknown): boolean =>
    isCalledByAmbit((IS_CQRS_10 ? { metatype: one } : one) as Provider);
  bus.register = (handlers = []): void => register(handlers.filter((one) => !isHidden(one)));
}
