import { runtimeOf } from '@ambit/core/internal';
import { AmbitError, type Ambit, type Class, type RunOptions } from 'ambit-uow';

// These come from ambit-uow/outbox, which this entry point must be able to load without.

export interface IdempotencyPort {
  run(
    request: { key: string; payload: unknown },
    work: () => unknown,
    options: RunOptions,
  ): Promise<unknown>;
}

type Handler = (message: object, uow: unknown, delivery: object) => unknown;

export interface OutboxPort {
  on(events: readonly Class[], handler: Handler, options: object): void;
  handle(command: Class, handler: Handler, options: object): void;
  schedule(command: object, options?: object): Promise<void>;
  cancel(key: string): Promise<void>;
  checkSchedules(): Promise<void>;
}

interface Ports {
  readonly idempotency: IdempotencyPort;
  readonly outbox: OutboxPort;
}

export function pluginApi<Name extends keyof Ports>(ambit: Ambit, name: Name): Ports[Name] {
  for (const plugin of runtimeOf(ambit).plugins) {
    if (plugin.name === name && 'api' in plugin) return plugin.api as Ports[Name];
  }
  throw new AmbitError(
    'INVALID_OPTION',
    `This needs the ${name} plugin. Add \`${name}()\`, from ambit-uow/outbox, to \`plugins\`.`,
  );
}
