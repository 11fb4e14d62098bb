import type { EventBus, ICommand, IEvent } from '@nestjs/cqrs';
import { catchError, Observable, tap } from 'rxjs';

type Saga = (events: Observable<IEvent>) => Observable<ICommand>;

interface BusInternals {
  readonly options?: { readonly rethrowUnhandled?: boolean };
  registerSaga(saga: Saga): void;
}

/** Nest ends a saga at its first error. This reports the error and subscribes the saga again. */
export function keepSagasAlive(
  bus: EventBus,
  report: (saga: string, error: unknown) => void,
): void {
  const internals = bus as unknown as BusInternals;
  if (internals.options?.rethrowUnhandled) return;
  const register = internals.registerSaga.bind(bus);
  internals.registerSaga = (saga): void => {
    const revived: Saga = (events) => {
      let fed = false;
      const commands = saga(events.pipe(tap(() => (fed = true))));
      if (!(commands instanceof Observable)) return commands;
      return commands.pipe(
        catchError((error: unknown, again) => {
          // A saga that fails with no event to blame would fail again at once, for ever.
          if (!fed) throw error;
          fed = false;
          report(saga.name, error);
          return again;
        }),
      );
    };
    register(Object.defineProperty(revived, 'name', { value: saga.name }));
  };
}
