import type { Ambit } from 'ambit-uow';

export function seed(ambit: Ambit, aggregates: readonly object[]): Promise<void> {
  return ambit.run(() => {
    for (const aggregate of aggregates) ambit.repository(aggregate.constructor).add(aggregate);
  });
}
