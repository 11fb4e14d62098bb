import type { CommandBus } from '@nestjs/cqrs';
import { AmbitError, type Class } from 'ambit-uow';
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
      const handle = eventHandler(host, provider);
      outbox.on(events, (event) => handle(event), { ...durable, unit });
    } else {
      const message =
        '`@Durable` is for an `@EventsHandler` or a `@CommandHandler`, with CqrsModule imported.';
      throw new AmbitError('INVALID_OPTION', message);
    }
  });
}
