import type { EventBus } from '@nestjs/cqrs';
import { catchError, Observable, tap } from 'rxjs';
import type { Ambit } from 'ambit-uow';
import { perTenant, type Saga } from './per-tenant.js';

interface BusInternals {
  readonly options?: { readonly rethrowUnhandled?: boolean };
  registerSaga(saga: Saga): void;
}

/** Keeps each saga's tenants apart, and keeps it going after an error. */
export function superviseSagas(
  ambit: Ambit,
  bus: EventBus,
  report: (saga: string, error: unknown) => void,
): void {
  const internals = bus as unknown as BusInternals;
  const register = internals.registerSaga.bind(bus);
  internals.registerSaga = (saga): void => {
    const failed = (error: unknown): void => report(saga.name, error);
    const resilient = internals.options?.rethrowUnhandled ? saga : resubscribing(saga, failed);
    const supervised = perTenant(ambit, resilient, failed);
    register(Object.defineProperty(supervised, 'name', { value: saga.name }));
  };
}

/** Nest ends a saga at its first error. This reports the error and subscribes the saga again. */
function resubscribing(saga: Saga, report: (error: unknown) => void): Saga {
  return (events) => {
    let gotEvent = false;
    const commands = saga(events.pipe(tap(() => (gotEvent = true))));
    if (!(commands instanceof Observable)) return commands;
    return commands.pipe(
      catchError((error: unknown, again) => {
        // A saga that fails before any event would fail on every subscription, in an endless loop.
        if (!gotEvent) throw error;
        gotEvent = false;
        report(error);
        return again;
      }),
    );
  };
}
