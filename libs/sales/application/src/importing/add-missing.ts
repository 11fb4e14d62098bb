import type { Repository } from 'ambit-uow/domain';
import type { Difference, ImportResult } from './import-result.js';

/** What an import states about an aggregate, in a form that compares with `===`. */
export type Facts = readonly (readonly [field: string, value: string | null])[];

/** Adds the candidates that are new, and compares the rest with what is stored. */
export async function addMissing<T extends { readonly id: string }>(
  repository: Repository<T, string>,
  candidates: readonly T[],
  factsOf: (aggregate: T) => Facts,
): Promise<ImportResult> {
  const stored = await repository.findMany(candidates.map(({ id }) => id));
  const known = new Map(stored.map((aggregate) => [aggregate.id, aggregate]));
  const differences: Difference[] = [];
  const added: string[] = [];
  for (const candidate of candidates) {
    const existing = known.get(candidate.id);
    if (existing) {
      differences.push(...firstDifference(candidate.id, factsOf(existing), factsOf(candidate)));
    } else {
      repository.add(candidate);
      known.set(candidate.id, candidate);
      added.push(candidate.id);
    }
  }
  return { added, unchanged: candidates.length - added.length - differences.length, differences };
}

function firstDifference(id: string, stored: Facts, given: Facts): Difference[] {
  const index = given.findIndex(([, value], each) => value !== stored[each]?.[1]);
  const fact = given[index];
  return fact ? [{ id, field: fact[0], stored: stored[index]?.[1] ?? null, given: fact[1] }] : [];
}
