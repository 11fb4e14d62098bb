import { ContextIdFactory, type ModuleRef } from '@nestjs/core';
import { AsyncContext, type CommandBus } from '@nestjs/cqrs';
import {
  bindAmbit,
  currentScopeState,
  outsideScope,
  unitOfWorkOptions,
} from '@ambit/core/internal';
import type { Ambit, RunOptions } from 'ambit-uow';
import { interceptHandlers, type Dispatch, type HandlerProvider } from './intercept-handlers.js';

/** Makes each command on the bus start a unit, or join the one that it was sent from. */
export function runCommandsInUnits(
  bus: CommandBus,
  ambit: Ambit,
  moduleRef: ModuleRef,
  defaults: RunOptions | undefined,
): void {
  interceptHandlers(bus, (dispatch, provider) => {
    const scoped = opensItsOwnScope(provider)
      ? withBoundHandler(dispatch, provider, ambit, moduleRef)
      : inUnit(dispatch, ambit, defaults);
    // A timer or a saga inherits the scope of the command that started it, even after its end.
    return async (command, context) =>
      currentScopeState(ambit) === 'ended'
        ? outsideScope(() => scoped(command, context))
        : scoped(command, context);
  });
}

function opensItsOwnScope(provider: HandlerProvider): boolean {
  const handler = provider.instance ?? provider.metatype?.prototype;
  return typeof handler?.execute === 'function' && unitOfWorkOptions(handler.execute) !== undefined;
}

function inUnit(dispatch: Dispatch, ambit: Ambit, defaults: RunOptions | undefined): Dispatch {
  return (command, context) => {
    let attempts = 0;
    return ambit.run(
      () => {
        if (attempts++ > 0) forgetRequestScopedProviders(context ?? AsyncContext.of(command));
        return dispatch(command, context);
      },
      currentScopeState(ambit) === 'none' ? defaults : undefined,
    );
  };
}

// Nest caches them by context id, and they may hold aggregates of the attempt that failed.
function forgetRequestScopedProviders(context: AsyncContext | undefined): void {
  if (context) Object.assign(context, { id: ContextIdFactory.create() });
}

/** A request-scoped handler does not exist at start-up, when the singletons are bound. */
function withBoundHandler(
  dispatch: Dispatch,
  provider: HandlerProvider,
  ambit: Ambit,
  moduleRef: ModuleRef,
): Dispatch {
  if (provider.isDependencyTreeStatic()) return dispatch;
  return async (command, given) => {
    const context = given ?? AsyncContext.of(command) ?? new AsyncContext();
    moduleRef.registerRequestByContextId(context, context.id);
    bindAmbit(await moduleRef.resolve(provider.token, context.id, { strict: false }), ambit);
    return dispatch(command, context);
  };
}
