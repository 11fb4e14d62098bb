import type { AsyncContext, CommandBus, QueryBus } from '@nestjs/cqrs';
import { AmbitError } from 'ambit-uow';

/** Nest's record of a handler provider. */
export type HandlerProvider = Parameters<CommandBus['bind']>[0];

/** Finds the handler instance for a message and calls it. */
export type Dispatch = (message: object, context?: AsyncContext) => Promise<unknown>;

interface BusInternals {
  readonly handlers?: Map<string, Dispatch>;
  bind(provider: HandlerProvider, id: string): void;
}

/**
 * Wraps each handler as the bus binds it. Wrapping `execute` instead would announce a command to
 * the bus's subscribers once per attempt, and would not tell which handler it goes to.
 */
export function interceptHandlers(
  bus: CommandBus | QueryBus,
  wrap: (dispatch: Dispatch, provider: HandlerProvider) => Dispatch,
): void {
  const internals = bus as unknown as BusInternals;
  const bind = internals.bind.bind(bus);
  internals.bind = (provider, id): void => {
    bind(provider, id);
    const dispatch = internals.handlers?.get(id);
    if (dispatch === undefined) {
      throw new AmbitError(
        'INVALID_OPTION',
        `${bus.constructor.name} keeps its handlers where AmbitModule cannot find them. Use @nestjs/cqrs 12.`,
      );
    }
    internals.handlers?.set(id, wrap(dispatch, provider));
  };
}
