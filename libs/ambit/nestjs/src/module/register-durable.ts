import type { CommandBus } from '@nestjs/cqrs';
import { AmbitError, type Ambit, type Class } from 'ambit-uow';
import { eventHandler, eventsOf } from '../events/event-handlers.js';
import { pluginApi } from '../container/plugins.js';
import {
  classOf,
  HANDLES,
  metadataOf,
  withErrorPrefix,
  type Provider,
} from '../container/providers.js';
import type { PipelineBuilder } from '../pipeline/pipeline-builder.js';
import type { Host } from '../dispatch/request-scoped.js';
import { DURABLE, type DurableMetadata } from '../durable/durable.js';

/** Refuses a recurring command whose schedule is not valid. */
export async function checkSchedules(ambit: Ambit, providers: readonly Provider[]): Promise<void> {
  if (providers.some((provider) => metadataOf<DurableMetadata>(provider, DURABLE)?.repeat))
    await pluginApi(ambit, 'outbox').checkSchedules();
}

/** Gives a handler to the outbox, if it is `@Durable`. */
export function registerDurable(
  host: Host,
  provider: Provider,
  pipelines: PipelineBuilder,
  bus: CommandBus | undefined,
): void {
  const durable = metadataOf<DurableMetadata>(provider, DURABLE);
  if (!durable) return;
  withErrorPrefix(classOf(provider).name, () => {
    const outbox = pluginApi(host.ambit, 'outbox');
    const command = metadataOf<Class>(provider, HANDLES.command);
    const events = eventsOf(provider);
    const unit = {
      ...(command && { name: command.name }),
      ...pipelines.unitFor(provider),
      ...durable.unit,
    };
    if (command && bus) {
      outbox.handle(command, (message) => bus.execute(message), { ...durable, unit });
    } else if (events.length > 0) {
      const deliveries = new WeakMap<object, object>();
      const isOpen = durable.subclasses === true || events.includes(Object);
      const handle = eventHandler(host, provider, (event) =>
        isOpen ? [deliveries.get(event)] : [],
      );
      const deliver = (event: object, _uow: unknown, delivery: object): unknown => {
        deliveries.set(event, delivery);
        return handle(event);
      };
      outbox.on(events, deliver, { ...durable, unit });
    } else {
      const message =
        '`@Durable` is for an `@EventsHandler` or a `@CommandHandler`, with CqrsModule imported.';
      throw new AmbitError('INVALID_OPTION', message);
    }
  });
}
