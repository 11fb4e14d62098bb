import type { QueryBus } from '@nestjs/cqrs';
import { currentScopeState, outsideScope } from '@ambit/core/internal';
import type { Ambit, ReadOptions } from 'ambit-uow';
import { interceptHandlers } from './intercept-handlers.js';

/** Makes each query on the bus run in a read scope. */
export function runQueriesInReadScopes(
  bus: QueryBus,
  ambit: Ambit,
  defaults: ReadOptions | undefined,
): void {
  interceptHandlers(bus, (dispatch) => (query, context) => {
    const work = (): Promise<unknown> => dispatch(query, context);
    const state = currentScopeState(ambit);
    if (state === 'ended') return outsideScope(() => ambit.read(work, defaults));
    return ambit.read(work, state === 'none' ? defaults : undefined);
  });
}
