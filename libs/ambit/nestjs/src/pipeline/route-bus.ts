import type { CommandBus, QueryBus } from '@nestjs/cqrs';
import { AmbitError } from 'ambit-uow';
import type { Provider } from '../container/providers.js';
import type { BusHandler } from '../dispatch/assemble.js';

interface BusInternals {
  readonly handlers?: Map<string, BusHandler>;
  bind(provider: Provider, id: string): void;
}

/**
 * Gives each handler its pipeline as the bus binds it. Wrapping `execute` instead would announce a
 * command to the bus's subscribers once per attempt, and would not tell which handler it goes to.
 */
export function routeBus(
  bus: CommandBus | QueryBus,
  pipelineOf: (provider: Provider) => BusHandler,
): void {
  const internals = bus as unknown as BusInternals;
  const { handlers } = internals;
  if (!(handlers instanceof Map)) {
    throw new AmbitError(
      'INVALID_OPTION',
      `${bus.constructor.name} keeps its handlers where AmbitModule cannot find them. Use @nestjs/cqrs 11 or 12.`,
    );
  }
  const bind = internals.bind.bind(bus);
  internals.bind = (provider, id): void => {
    bind(provider, id);
    handlers.set(id, pipelineOf(provider));
  };
}
