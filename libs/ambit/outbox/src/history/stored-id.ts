import { at, identityOf, joinKey, keyOfId, type EntityModel, type Row } from '@ambit/core/internal';
import { quote, tableFor } from '@ambit/typeorm/internal';
import { keyIgnoresCase, withPortableCase } from '../plugin/aggregate-key.js';

/** An identity as PostgreSQL can hold it: that of a composite key has NUL between its parts. */
export function storedId(model: EntityModel, identity: string): string {
  // Unmarked, `é` would also be read as the older form of `É`, which locale C holds to be another key.
  const mark = keyIgnoresCase(model) && /\P{ASCII}/u.test(identity) ? [null] : [];
  return JSON.stringify([...identity.split('\0'), ...mark]);
}

/** What an aggregate's entries may be stored under. Older ones have `citext` as JavaScript lowers it. */
export async function storedIdsOf(
  model: EntityModel,
  id: unknown,
  query: (text: string, values: string[]) => Promise<Record<string, string>[]>,
): Promise<string[]> {
  const portable = withPortableCase(model);
  const key = keyOfId(model, id);
  const ids = [storedId(model, joinKey(key)), JSON.stringify(keyOfId(portable, id))];
  const loose = model.key.filter((index) => {
    const { type, nondeterministic } = at(model.fields, index);
    return type === 'citext' || nondeterministic;
  });
  for (const stored of loose.length > 0 ? await query(spellingSql(model, loose), key) : []) {
    const row: Row = [];
    model.key.forEach((index, n) => (row[index] = stored[index] ?? key[n]));
    ids.push(storedId(model, identityOf(model, row) as string));
    ids.push(JSON.stringify(identityOf(portable, row)?.split('\0')));
  }
  return [...new Set(ids)];
}

/** Selects these fields of the row with a key, as the row spells them, each under its index. */
function spellingSql(model: EntityModel, fields: readonly number[]): string {
  const { sql, columns } = tableFor(model);
  const column = (index: number): string => `t.${quote(at(columns, index).databaseName)}`;
  const list = fields.map((index) => `${column(index)}::text as "${index}"`);
  const match = model.key.map((index, n) => `${column(index)} = $${n + 1}`);
  return `select ${list.join(', ')} from ${sql} t where ${match.join(' and ')}`;
}
