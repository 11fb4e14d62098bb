import { at, type Loaded, type LoadRequest, type Selection } from '@ambit/core/internal';
import type { Step } from '../connection/step.js';
import { loadByKeys, LOCKS } from '../load/load-by-keys.js';
import { LoadPlan } from '../load/load-plan.js';
import { selectIncluding } from '../load/select-including.js';
import { keyList } from '../schema/key-match.js';
import type { Schema } from '../schema/schema.js';
import type { Transaction } from './transaction.js';
import { explainMappedError } from '../schema/translate-error.js';
import { Place } from '../specification/place.js';
import { selectionSql } from '../specification/selection-sql.js';
import { Statement } from '../specification/statement.js';

type Rows = readonly (string | null)[][];

export async function selectAggregates(
  selection: Selection & Pick<LoadRequest, 'include'>,
  schema: Schema,
  transaction: Transaction,
): Promise<Loaded[]> {
  const { model, lock, include } = selection;
  if (include) {
    const { steps, result } = selectIncluding(selection, include, schema);
    await (lock ? transaction.pinned(steps) : transaction.read(steps));
    return result();
  }
  const plan = LoadPlan.of(model.family, schema);
  if (!lock || plan.isFlat) {
    const locking = lock ? ` ${LOCKS[lock]}` : '';
    return plan.assemble(
      await ask(selection, schema, transaction, (clauses) => plan.sql(clauses + locking)),
    );
  }
  // A select that waited for its lock would give the new root with its old children.
  const keys = (await ask(
    selection,
    schema,
    transaction,
    (clauses) => `select ${keyList(plan.table)} from ${plan.table.sql} t ${clauses} ${LOCKS[lock]}`,
  )) as string[][];
  if (keys.length === 0) return [];
  const { steps, results } = loadByKeys([{ model: model.family, keys, lock: undefined }], schema);
  await transaction.read(steps);
  return at(results(), 0).filter((found) => found !== undefined);
}

export async function countAggregates(
  selection: Selection,
  schema: Schema,
  transaction: Transaction,
): Promise<number> {
  const { sql } = schema.of(selection.model.family);
  const rows = await ask(
    selection,
    schema,
    transaction,
    (clauses) => `select count(*) from (select from ${sql} t ${clauses}) found`,
  );
  return Number(rows[0]?.[0]);
}

async function ask(
  selection: Selection,
  schema: Schema,
  transaction: Transaction,
  around: (clauses: string) => string,
): Promise<Rows> {
  const { model, lock } = selection;
  const statement = new Statement();
  let rows: Rows = [];
  const step: Step = {
    text: around(selectionSql(new Place(model, 't'), selection, statement)),
    values: statement.values,
    take: (reply) => (rows = reply.rows),
    explain: (error) => explainMappedError(error, model.name, schema),
  };
  await (lock ? transaction.pinned([step]) : transaction.read([step]));
  return rows;
}
