import { fold } from '@ambit/domain/internal';
import type { EntityModel } from './model.js';
import type { Predicate, RowTest } from './predicate.js';

/** Notes the fields that a filter reads. Where a key is not unique, a write matches on them too. */
export function noteFiltered({ family }: EntityModel, fields: readonly number[]): void {
  for (const field of fields)
    if (!family.filteredFields.includes(field)) family.filteredFields.push(field);
}

/** The fields of a root that a predicate reads. A test of its children or links reads its key. */
export function fieldsReadBy({ key }: EntityModel, predicate: Predicate): readonly number[] {
  return fold<RowTest, readonly number[]>(predicate, {
    and: (parts) => parts.flat(),
    or: (parts) => parts.flat(),
    not: (part) => part,
    leaf: (test) => {
      if (!('field' in test)) return key;
      if (test.kind === 'json' && test.other) return [test.field, test.other.field];
      return test.kind === 'compare' ? [test.field, test.other] : [test.field];
    },
  });
}
