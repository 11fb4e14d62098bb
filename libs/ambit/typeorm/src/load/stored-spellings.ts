import { at, type LoadRequest } from '@ambit/core/internal';
import type { Step } from '../connection/step.js';
import { columnsOf, keyList, keyTexts } from '../schema/key-match.js';
import type { StoredTable } from '../schema/stored-table.js';

/** Asks how the rows that these keys name spell them. `keys` has the answer once the step has run. */
export function storedSpellings(
  table: StoredTable,
  asked: LoadRequest['keys'],
): { step: Step; keys: LoadRequest['keys'] } {
  const { model, columns } = table;
  const keys = [...asked];
  const text = table.text('spellings', () => {
    const lists = model.key.map((field, n) => `$${n + 1}::${at(columns, field).cast}[]`);
    const names = model.key.map((_, n) => `k${n}`);
    const given = `unnest(${lists.join(', ')}) with ordinality u (${names.join(', ')}, n)`;
    return `select u.n, ${keyTexts(table)} from ${given} join ${table.sql} t on (${keyList(table)}) = (${names.map((name) => `u.${name}`).join(', ')})`;
  });
  const take: Step['take'] = ({ rows }) => {
    for (const [n, ...key] of rows) keys[Number(n) - 1] = key as string[];
  };
  return { step: { text, values: columnsOf(asked, [...model.key.keys()]), take }, keys };
}
