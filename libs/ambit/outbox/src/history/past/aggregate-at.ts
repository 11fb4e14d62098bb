import {
  ambientScope,
  at,
  isKindOf,
  keyOfId,
  outsideScope,
  rowMatcher,
  show,
  type Context,
  type EntityModel,
  type Loaded,
  type Predicate,
  type Runtime,
} from '@ambit/core/internal';
import { driverOf, ownSql, type Driver } from '@ambit/typeorm/internal';
import { AmbitError, type Unit } from 'ambit-uow';
import { aggregateTypeOf } from '../../plugin/aggregate-key.js';
import type { Audited } from '../audited.js';
import type { StoredChange } from '../change.js';
import { storedIdsOf } from '../stored-id.js';
import { Gap } from './gap.js';
import { pastStateOf } from './past-state.js';
import { revive } from './revive.js';
import { respell } from './server-forms.js';
import { trailOf, type Tables } from './trail.js';

type Scope = NonNullable<ReturnType<typeof ambientScope>>;

interface Row {
  readonly now: Date;
  readonly at: Date | null;
  readonly changes: readonly StoredChange[] | null;
}

export interface Question {
  readonly model: EntityModel;
  readonly id: unknown;
  readonly date: Date;
}

const SELECT = `
select statement_timestamp() as now, at, changes from (values (1)) one left join ambit.history
  on aggregate_type = $1 and aggregate_id = any($2::text[]) and tenant is not distinct from $3::text
order by id`;

/** Gives an aggregate as it was at a date. */
export async function aggregateAt(
  runtime: Runtime,
  audited: Audited,
  question: Question,
): Promise<object | undefined> {
  const { ambit } = runtime;
  const { model, id, date } = question;
  const context = (): Context => (ambientScope(ambit) as Scope).context;
  const filter = await ambit.read(() => context().filterOf(model));
  const read = (): Promise<object | undefined> =>
    ambit.read((uow) => answer(uow, runtime, audited, question, filter), { snapshot: true });
  try {
    // A unit's transaction has its flushed rows, and not yet their entries.
    return await (ambientScope(ambit)?.context.unit ? outsideScope(read) : read());
  } catch (error) {
    if (!(error instanceof Gap)) throw error;
    throw gapError(`${model.name} ${show(id)}`, error.message, { model, id, date });
  }
}

async function answer(
  uow: Unit,
  { ambit, registry }: Runtime,
  audited: Audited,
  question: Question,
  filter: Predicate | undefined,
): Promise<object | undefined> {
  const { model, id, date } = question;
  const scope = ambientScope(ambit) as Scope;
  const { context } = scope;
  const store = registry.storeOf(model);
  const database = uow.database(registry.nameOf(store));
  const query = <T>(text: string, values?: unknown[]): Promise<T[]> =>
    database.sql<T>(ownSql(text), values);
  const tables: Tables = (one) => (driverOf(store) as Driver).backend.schema.of(one);

  const request = { model: model.family, keys: [keyOfId(model, id)], lock: undefined };
  const loaded = await context.reading(scope, () => context.sessions.of(store).load([request]));
  const ids = await storedIdsOf(model, id, query);
  const rows = await query<Row>(SELECT, [aggregateTypeOf(model), ids, uow.tenant ?? null]);
  const isPresent = date > at(rows, 0).now;
  const entries = isPresent ? [] : rows.filter(({ changes }) => changes);
  const trail = trailOf(
    entries.map(({ changes }) => changes ?? []),
    store.models,
    tables,
  );
  await respell(trail, tables, query);

  const state = await pastStateOf({
    model,
    stored: loaded[0]?.[0],
    trail,
    period: entries.findLastIndex((entry) => (entry.at as Date) <= date) + 1,
    date,
    isPresent,
    audited,
    tables,
    query,
    isVisible: (root) => isKindOf(root.model, model) && passes(root, filter),
  });
  if (!state) return undefined;
  return revive(state.root, {
    store,
    whyUnknown: state.whyUnknown,
    manager: () => context.manager(store),
    refusal: (property, reason) => gapError(property, reason, question),
  });
}

function passes(root: Loaded, filter: Predicate | undefined): boolean {
  const { model } = root;
  const refuse = (): never => {
    throw new AmbitError(
      'FILTERED',
      `A filter of ${model.name} reads other aggregates, so it cannot be applied to the past. ` +
        'Call `at` inside `uow.withoutFilters`.',
    );
  };
  const row = root.row.map((text, field) => (field === model.deleteDate ? null : text));
  return !filter || rowMatcher(model, filter, refuse)({ ...root, row });
}

function gapError(what: string, reason: string, { model, id, date }: Question): AmbitError {
  return new AmbitError(
    'HISTORY_GAP',
    `History cannot tell what ${what} was at ${date.toISOString()}: ${reason}. ` +
      '`historyOf(ambit).of` lists what was recorded.',
    { aggregate: model.name, id },
  );
}
