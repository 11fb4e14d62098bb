import { at, identityOf, type Including, type Loaded, type Selection } from '@ambit/core/internal';
import type { Reply, Step } from '../connection/step.js';
import { keyList, keyTexts } from '../schema/key-match.js';
import type { Schema } from '../schema/schema.js';
import { explainMappedError } from '../schema/translate-error.js';
import { Place } from '../specification/place.js';
import { selectionSql } from '../specification/selection-sql.js';
import { Statement } from '../specification/statement.js';
import { IncludePlan } from './include-plan.js';
import { identityOfKey, LOCKS } from './load-by-keys.js';

/** The statements of a selection that has includes, which take one round trip. */
export function selectIncluding(
  selection: Selection,
  including: Including,
  schema: Schema,
): { steps: Step[]; result(): Loaded[] } {
  const { model, lock } = selection;
  const table = schema.of(model.family);
  const explain: Step['explain'] = (error) => explainMappedError(error, model.name, schema);
  const first = new Statement();
  const clauses = selectionSql(new Place(model, 't'), selection, first);
  // A select that waited for its lock would give the new root with its old relations.
  const parts = model.key.map((field, n) => `(k ->> ${n})::${at(table.columns, field).cast}`);
  const locked = `where (${keyList(table)}) in (select ${parts.join(', ')} from json_array_elements(current_setting('ambit.locked')::json) k)`;
  const second = lock ? new Statement() : first;
  const plan = new IncludePlan(model.family, lock ? locked : clauses, including, second, schema);
  let rows: Reply['rows'] = [];
  const take: Step['take'] = (reply) => (rows = reply.rows);
  const select: Step = { text: plan.sql, values: second.values, take, explain };
  if (!lock) return { steps: [select], result: () => plan.assemble(rows) };

  let keys: string[][] = [];
  const locking: Step = {
    text:
      `select set_config('ambit.locked', coalesce(json_agg(json_build_array(${keyTexts(table)})), '[]')::text, true) ` +
      `from (select ${keyList(table)} from ${table.sql} t ${clauses} ${LOCKS[lock]}) t`,
    values: first.values,
    take: (reply) => (keys = JSON.parse(reply.rows[0]?.[0] ?? '[]') as string[][]),
    explain,
  };
  return {
    steps: [locking, select],
    result() {
      const found = new Map(plan.assemble(rows).map((one) => [identityOf(model, one.row), one]));
      return keys.flatMap((key) => found.get(identityOfKey(table, key)) ?? []);
    },
  };
}
