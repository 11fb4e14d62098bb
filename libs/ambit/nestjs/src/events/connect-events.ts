import { Logger } from '@nestjs/common';
import type { EventBus, UnhandledExceptionBus } from '@nestjs/cqrs';
import { metadataOf, type Provider } from '../container/providers.js';
import type { Host } from '../dispatch/request-scoped.js';
import { EventBridge } from './bridge.js';
import { eventsOf, isCalledByAmbit, hideAmbitHandlers, subscribeInUnit } from './event-handlers.js';
import { IN_UNIT } from './in-unit.js';
import { superviseSagas } from './sagas.js';

const logger = new Logger('AmbitModule');

/** Connects the event buses and `@InUnit()` handlers to the Ambit. Returns their unsubscribe functions. */
export function connectEvents(
  host: Host,
  providers: readonly Provider[],
  buses: readonly EventBus[],
  unhandled: UnhandledExceptionBus | undefined,
): (() => void)[] {
  const report = (cause: object | string, exception: unknown): void => {
    unhandled?.publish({ cause, exception });
    const subject =
      typeof cause === 'string' ? `Saga "${cause}"` : `Publishing ${cause.constructor.name}`;
    logger.error(`${subject} has thrown an unhandled exception.`, exception);
  };
  const inUnit = providers.filter((provider) => metadataOf(provider, IN_UNIT));
  const bridge = new EventBridge(
    host.ambit,
    providers.filter(isCalledByAmbit).flatMap(eventsOf),
    report,
  );
  for (const bus of buses) {
    bridge.connect(bus);
    hideAmbitHandlers(bus);
    superviseSagas(host.ambit, bus, report);
  }
  return [...inUnit.flatMap((provider) => subscribeInUnit(host, provider)), bridge.open()];
}
