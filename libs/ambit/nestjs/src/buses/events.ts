import type { EventBus, IEvent } from '@nestjs/cqrs';
import { currentScopeState, outsideScope } from '@ambit/core/internal';
import type { Ambit } from 'ambit-uow';

/** Holds what a unit publishes until it commits, so no handler or saga hears of a rollback. */
export function holdEventsUntilCommit(bus: EventBus, ambit: Ambit): void {
  const publish = bus.publish.bind(bus) as (event: IEvent, ...rest: unknown[]) => unknown;
  const publishAll = bus.publishAll.bind(bus) as (events: IEvent[], ...rest: unknown[]) => unknown;

  const deliver = (send: () => unknown): unknown => {
    const state = currentScopeState(ambit);
    if (state === 'write') return ambit.current().afterCommit(send);
    return state === 'none' ? send() : outsideScope(send);
  };

  bus.publish = (event: IEvent, ...rest: unknown[]): unknown =>
    deliver(() => publish(event, ...rest));

  bus.publishAll = (events: IEvent[], ...rest: unknown[]): unknown => {
    // Nest's AggregateRoot.commit() empties the array as soon as this returns.
    const copy = [...events];
    return deliver(() => publishAll(copy, ...rest));
  };
}
