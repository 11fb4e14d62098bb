import type { ICommand, IEvent } from '@nestjs/cqrs';
import { Observable, Subject } from 'rxjs';
import { ambientRequest } from '@ambit/core/internal';
import { AmbitError, type Ambit } from 'ambit-uow';

export type Saga = (events: Observable<IEvent>) => Observable<ICommand>;

const MAX_TENANTS = 10_000;

/**
 * Runs one instance of a saga for each tenant, and one for the events that have none. An operator
 * that queues, such as `concatMap`, emits in the async context of some earlier event.
 */
export function perTenant(ambit: Ambit, saga: Saga, report: (error: unknown) => void): Saga {
  const currentTenant = (): string | undefined => ambientRequest(ambit)?.tenant;
  return (events) => {
    const tenantless = new Subject<IEvent>();
    const first = saga(tenantless);
    // Nest refuses it, with an error of its own.
    if (!(first instanceof Observable)) return first;

    return new Observable<ICommand>((output) => {
      /** Least recently used first. */
      const inputs = new Map<string, Subject<IEvent>>();
      const forward = (commands: Observable<ICommand>, tenant: string | undefined): void =>
        output.add(
          commands.subscribe({
            next: (command) =>
              !command || currentTenant() === tenant ? output.next(command) : report(wrongTenant()),
            error: (error: unknown) => output.error(error),
          }),
        );
      const start = (tenant: string): Subject<IEvent> => {
        const input = new Subject<IEvent>();
        // A timer that starts now, as in `bufferTime`, must not keep the first event's user.
        ambit.request(() => forward(saga(input), tenant), { tenant }).catch(report);
        return input;
      };
      const inputOf = (tenant: string): Subject<IEvent> => {
        const input = inputs.get(tenant) ?? start(tenant);
        inputs.delete(tenant);
        inputs.set(tenant, input);
        if (inputs.size > MAX_TENANTS) evictLeastRecent(ambit, inputs, report);
        return input;
      };

      forward(first, undefined);
      return events.subscribe((event) => {
        const tenant = currentTenant();
        (tenant === undefined ? tenantless : inputOf(tenant)).next(event);
      });
    });
  };
}

// Completing its input makes a saga emit what it has buffered, which must run as its own tenant.
function evictLeastRecent(
  ambit: Ambit,
  inputs: Map<string, Subject<IEvent>>,
  report: (error: unknown) => void,
): void {
  const [tenant, input] = inputs.entries().next().value as [string, Subject<IEvent>];
  inputs.delete(tenant);
  ambit.request(() => input.complete(), { tenant }).catch(report);
}

function wrongTenant(): AmbitError {
  return new AmbitError(
    'SCOPE_MISMATCH',
    "A saga's command was dropped, since it would have run as another tenant than its events had. " +
      'Build the saga from the stream that it is given, and share no Subject between its instances.',
  );
}
