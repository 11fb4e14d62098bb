import type { Repository } from 'ambit-uow/domain';
import type { Difference, ImportResult } from './import-result.js';

/** What an import states about an aggregate, by field, in a form that compares with `===`. */
export type Facts = Readonly<Record<string, string | null>>;

/** Adds the candidates that are new, and compares the rest with what is stored. */
export async function addMissing<T extends { readonly id: string }>(
  repository: Repository<T, string>,
  candidates: readonly T[],
  factsOf: (aggregate: T) => Facts,
): Promise<ImportResult> {
  const stored = await repository.findMany(candidates.map(({ id }) => id));
  const known = new Map(stored.map((aggregate) => [aggregate.id, aggregate]));
  const differences: Difference[] = [];
  let added = 0;
  for (const candidate of candidates) {
    const existing = known.get(candidate.id);
    if (existing) {
      const facts = factsOf(existing);
      const other = Object.entries(factsOf(candidate)).find(([key, value]) => facts[key] !== value);
      if (!other) continue;
      const [field, given] = other;
      differences.push({ id: candidate.id, field, stored: facts[field] ?? null, given });
    } else {
      repository.add(candidate);
      known.set(candidate.id, candidate);
      added++;
    }
  }
  return { added, unchanged: candidates.length - added - differences.length, differences };
}
