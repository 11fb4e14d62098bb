import { identityOf, joinKey, type Loaded, type LoadRequest, type Row } from '@ambit/core/internal';
import type { Reply, Step } from '../connection/step.js';
import { byLockOrder, isSmall, keyList, keyMatch, keyTexts } from '../schema/key-match.js';
import type { Schema } from '../schema/schema.js';
import type { StoredTable } from '../schema/stored-table.js';
import { explainMappedError } from '../schema/translate-error.js';
import { Place } from '../specification/place.js';
import { predicateSql } from '../specification/predicate-sql.js';
import { Statement } from '../specification/statement.js';
import { IncludePlan } from './include-plan.js';
import { LoadPlan } from './load-plan.js';
import { storedSpellings } from './stored-spellings.js';

export const LOCKS = {
  update: 'for no key update',
  share: 'for share',
  'no-wait': 'for no key update nowait',
  'skip-locked': 'for no key update skip locked',
};

interface Load {
  readonly table: StoredTable;
  readonly lock: Step | undefined;
  readonly select: Step | undefined;
  readonly spell: Step | undefined;
  result(): (Loaded | undefined)[];
}

interface Texts {
  readonly lock?: string;
  readonly select?: string;
}

const kept = new WeakMap<LoadPlan, Map<string, Record<string, Texts>>>();

/** The statements of some loads, and a function that gives their results once they have run. */
export function loadByKeys(
  requests: readonly LoadRequest[],
  schema: Schema,
): { steps: Step[]; results(): (Loaded | undefined)[][] } {
  const loads = requests.map((request) => loadOf(request, schema));
  // A select that waited for its lock would give the new root with its old children.
  const locks = loads.filter(({ lock }) => lock).sort((a, b) => byLockOrder(a.table, b.table));
  return {
    steps: [
      ...locks.map(({ lock }) => lock as Step),
      ...loads.map(({ select }) => select).filter((step) => step !== undefined),
      ...loads.map(({ spell }) => spell).filter((step) => step !== undefined),
    ],
    results: () => loads.map((load) => load.result()),
  };
}

function loadOf(request: LoadRequest, schema: Schema): Load {
  const { model, keys, lock, where: filters, include } = request;
  const plan = LoadPlan.of(model, schema);
  const { table } = plan;
  const { sql, values } = keyMatch(table, keys as Row[]);
  const statement = new Statement(keys.length > 0 ? [...values] : []);
  const visible = filters ? ` and ${predicateSql(new Place(model, 't'), filters, statement)}` : '';
  const ownValues = statement.values.slice();
  const clauses = keys.length > 0 ? `where ${sql}${visible}` : undefined;
  const related = include && new IncludePlan(model, clauses, include, statement, schema);
  let texts: Texts;
  if (related)
    texts = { select: related.sql, ...(lock && { lock: lockSql(table, sql + visible, lock) }) };
  else texts = filters ? textsOf(plan, sql + visible, lock) : keptTexts(plan, sql, lock);
  const step = (text: string, take: Step['take'], values: Step['values']): Step => ({
    text,
    values,
    reuse: isSmall(keys.length) && keys.length > 0,
    take,
    explain: (error) => explainMappedError(error, model.name, schema),
  });
  let results: Reply['rows'] = [];
  let locked: Set<string> | undefined;
  const takeRows: Step['take'] = ({ rows }) => (results = rows);
  const takeKeys: Step['take'] = ({ rows }) =>
    (locked = new Set(rows.map((key) => identityOfKey(table, key))));
  const spellings =
    plan.hasNondeterministicKey && keys.length > 0 ? storedSpellings(table, keys) : undefined;
  return {
    table,
    spell: spellings?.step,
    lock:
      texts.lock === undefined
        ? undefined
        : step(texts.lock, texts.select ? takeKeys : takeRows, ownValues),
    select: texts.select === undefined ? undefined : step(texts.select, takeRows, statement.values),
    result() {
      const found = new Map<string | undefined, Loaded>();
      for (const loaded of (related ?? plan).assemble(results))
        found.set(identityOf(model, loaded.row), loaded);
      return (spellings?.keys ?? keys).map((key) => {
        const identity = identityOfKey(table, key);
        return locked?.has(identity) === false ? undefined : found.get(identity);
      });
    },
  };
}

function textsOf(plan: LoadPlan, condition: string, lock: LoadRequest['lock']): Texts {
  const { table } = plan;
  const select = plan.sql(`where ${condition}`);
  if (!lock) return { select };
  return plan.isFlat
    ? { lock: plan.sql(lockClauses(table, condition, lock)) }
    : { lock: lockSql(table, condition, lock), select };
}

function lockSql(table: StoredTable, condition: string, lock: keyof typeof LOCKS): string {
  return `select ${keyTexts(table)} from ${table.sql} t ${lockClauses(table, condition, lock)}`;
}

function lockClauses(table: StoredTable, condition: string, lock: keyof typeof LOCKS): string {
  return `where ${condition} order by ${keyList(table)} ${LOCKS[lock]}`;
}

/** A text that is kept is hashed only once, however often its prepared statement is looked up. */
function keptTexts(plan: LoadPlan, condition: string, lock: LoadRequest['lock']): Texts {
  let byCondition = kept.get(plan);
  if (!byCondition) kept.set(plan, (byCondition = new Map()));
  let byLock = byCondition.get(condition);
  if (!byLock) byCondition.set(condition, (byLock = {}));
  return (byLock[lock ?? 'none'] ??= textsOf(plan, condition, lock));
}

export function identityOfKey({ model }: StoredTable, key: readonly (string | null)[]): string {
  return joinKey(
    model.key.map((field, n) => model.fields[field]?.canonical(key[n] as string) ?? key[n]),
  );
}
