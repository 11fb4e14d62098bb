import type { EventBus, IEvent } from '@nestjs/cqrs';
import { currentScopeState, followUp, isObject, runtimeOf } from '@ambit/core/internal';
import type { Ambit, Class } from 'ambit-uow';

type Publish = (events: unknown, ...context: unknown[]) => unknown;

/** Routes `EventBus.publish` through the ambient unit, and publishes a unit's events once it commits. */
export class EventBridge {
  /** For each event that came through a bus, the original `publish` call with its arguments. */
  private readonly publishers = new WeakMap<object, () => unknown>();
  private fallback: Publish | undefined;

  /** @param needUnit The events that have a handler inside the unit, or a durable one. */
  constructor(
    private readonly ambit: Ambit,
    private readonly needUnit: readonly Class[],
    private readonly report: (event: IEvent, error: unknown) => void,
  ) {}

  /** Starts to publish committed events. Returns the function that unsubscribes. */
  open(): () => void {
    const publish = (event: object): unknown =>
      (this.publishers.get(event) ?? this.fallback)?.(event);
    return runtimeOf(this.ambit).subscriptions.add(Object, publish, {}, 'event');
  }

  /** The first bus gets the aggregates' events. One is enough: each bus has every handler. */
  connect(bus: EventBus): void {
    const publish = bus.publish.bind(bus) as Publish;
    const publishAll = bus.publishAll.bind(bus) as Publish;
    this.fallback ??= publish;
    const route = (events: IEvent[], context: unknown[], direct: () => unknown): unknown => {
      const raise = (): void => {
        for (const event of events) {
          // `EventPublisher` passes the aggregate as the dispatcher's context.
          this.ambit.current().publish(event, isObject(context[0]) ? context[0] : undefined);
          this.publishers.set(event, () => publish(event, ...context));
        }
      };
      return this.isInUnit ? raise() : this.fromOutside(events, raise, direct);
    };
    bus.publish = (event: IEvent, ...context: unknown[]): unknown =>
      route([event], context, () => publish(event, ...context));
    bus.publishAll = (given: IEvent[], ...context: unknown[]): unknown => {
      // Nest's AggregateRoot.commit() empties the array as soon as this returns.
      const events = [...(given ?? [])];
      return route(events, context, () => publishAll(events, ...context));
    };
  }

  private get isInUnit(): boolean {
    return currentScopeState(this.ambit) === 'write';
  }

  /** For a caller in no scope, in a read scope, or in a scope that has ended. */
  private fromOutside(events: IEvent[], raise: () => void, direct: () => unknown): unknown {
    // Few callers await `publish`, and a throw from a timer would end the process.
    const report = (error: unknown): void => events.forEach((event) => this.report(event, error));
    const send = (): unknown => {
      if (this.isInUnit) return raise();
      return this.needsUnit(events) ? this.ambit.run(raise) : direct();
    };
    const isLate = currentScopeState(this.ambit) === 'ended';
    try {
      const sent = followUp(this.ambit, send, report);
      if (sent instanceof Promise) sent.catch(report);
      return sent;
    } catch (error) {
      if (!isLate) throw error;
      return report(error);
    }
  }

  private needsUnit(events: readonly IEvent[]): boolean {
    return this.needUnit.some((type) =>
      events.some((event) => event instanceof (type as typeof Object)),
    );
  }
}
