import type { CommandBus } from '@nestjs/cqrs';
import { AmbitError, type Class } from 'ambit-uow';
import { eventHandler, eventsOf } from '../events/event-handlers.js';
import { pluginApi } from '../module/plugins.js';
import { classOf, HANDLES, metadataOf, naming, type Provider } from '../module/providers.js';
import type { Pipelines } from '../pipeline/pipelines.js';
import type { Host } from '../pipeline/request-scoped.js';
import { DURABLE, type DurableMetadata } from './durable.js';

/** Gives a handler to the outbox, if it is `@Durable`. */
export function registerDurable(
  host: Host,
  provider: Provider,
  pipelines: Pipelines,
  bus: CommandBus | undefined,
): void {
  const durable = metadataOf<DurableMetadata>(provider, DURABLE);
  if (!durable) return;
  naming(classOf(provider).name, () => {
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
      const handle = eventHandler(host, provider);
      outbox.on(events, (event) => handle(event), { ...durable, unit });
    } else {
      const message =
        '`@Durable` is for an `@EventsHandler` or a `@CommandHandler`, with CqrsModule imported.';
      throw new AmbitError('INVALID_OPTION', message);
    }
  });
}
