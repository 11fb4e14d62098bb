import type { CommandBus, QueryBus } from '@nestjs/cqrs';
import { AmbitError } from 'ambit-uow';
import { IS_CQRS_10 } from '../container/cqrs-version.js';
import type { Provider } from '../container/providers.js';
import type { BusHandler } from '../dispatch/assemble.js';

interface BusInternals {
  readonly handlers?: Map<string, BusHandler | { execute: BusHandler }>;
  bind(handler: object, id: string): void;
}

/**
 * Gives each handler its pipeline as the bus binds it. Wrapping `execute` instead would announce a
 * command to the bus's subscribers once per attempt, and would not tell which handler it goes to.
 */
export function routeBus(
  bus: CommandBus | QueryBus,
  providers: readonly Provider[],
  pipelineOf: (provider: Provider) => BusHandler,
): void {
  const internals = bus as unknown as BusInternals;
  const { handlers } = internals;
  if (!(handlers instanceof Map)) {
    throw new AmbitError(
      'INVALID_OPTION',
      `${bus.constructor.name} keeps its handlers where AmbitModule cannot find them. Use @nestjs/cqrs 10, 11 or 12.`,
    );
  }
  const bind = internals.bind.bind(bus);
  internals.bind = (handler, id): void => {
    bind(handler, id);
    handlers.set(
      id,
      IS_CQRS_10
        ? { execute: pipelineOf(providerOf(handler, providers)) }
        : pipelineOf(handler as Provider),
    );
  };
}

function providerOf(handler: object, providers: readonly Provider[]): Provider {
  const provider = providers.find(({ instance }) => instance === handler);
  if (provider) return provider;
  const message = `${handler.constructor.name} is bound to a bus and is no provider, so it cannot have a pipeline. List it in a module's \`providers\`.`;
  throw new AmbitError('INVALID_OPTION', message);
}
