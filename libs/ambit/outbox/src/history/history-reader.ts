import { types } from 'node:util';
import {
  invalidQuery,
  keyOfId,
  show,
  type EntityModel,
  type Runtime,
  type Stored,
} from '@ambit/core/internal';
import { ownSql } from '@ambit/typeorm/internal';
import { AmbitError, type Class } from 'ambit-uow';
import type { Id } from 'ambit-uow/domain';
import { aggregateTypeOf } from '../plugin/aggregate-key.js';
import { encode } from '../values/encode.js';
import { pageOf } from '../values/page.js';
import type { History, HistoryChange, HistoryEntry } from './api.js';
import type { Audited } from './audited.js';
import type { StoredChange } from './change.js';
import { aggregateAt } from './past/aggregate-at.js';
import { storedIdsOf } from './stored-id.js';

interface Row {
  readonly id: string;
  readonly at: Date;
  readonly user_id: string | null;
  readonly name: string | null;
  readonly changes: readonly StoredChange[];
}

const SELECT = `
select entry.id::text, at, user_id, name, changes from unnest($2::text[]) wanted (key), lateral (
  select id, at, user_id, name, changes from ambit.history
  where aggregate_type = $1 and aggregate_id = key and tenant is not distinct from $3::text
    and ($4::bigint is null or id < $4) and changes -> 0 -> 'isVersionOnly' is null
    and ($6::text[] is null or name = any($6))
  order by id desc limit $5) entry
order by entry.id desc limit $5`;

/** Reads the entries of `ambit.history`. */
export class HistoryReader implements History {
  constructor(
    private readonly runtime: Runtime,
    private readonly audited: Audited,
  ) {}

  async of(type: Class, id: Id, page: Parameters<History['of']>[2] = {}): Promise<HistoryEntry[]> {
    const { ambit, registry } = this.runtime;
    const model = this.auditedModel(type, id);
    const { limit, cursor } = pageOf(page, 'before', ['names']);
    const names = namesOf(page.names);
    const store = registry.storeOf(model);
    const rows = await ambit.read(async (uow) => {
      const database = uow.database(registry.nameOf(store));
      const ids = await storedIdsOf(model, id, (text, key) => database.sql(ownSql(text), key));
      const aggregate = [aggregateTypeOf(model), ids];
      return database.sql<Row>(ownSql(SELECT), [
        ...aggregate,
        uow.tenant ?? null,
        cursor,
        limit,
        names,
      ]);
    });
    const models = new Map(store.models.map((one) => [one.name, one]));
    return rows.map((row) => ({
      id: row.id,
      at: row.at,
      user: row.user_id ?? undefined,
      name: row.name ?? undefined,
      changes: row.changes.map((change) => revive(change, models.get(change.type))),
    }));
  }

  async at<T extends object>(type: Class<T>, id: Id, date: Date): Promise<T | undefined> {
    const model = this.auditedModel(type, id);
    if (!types.isDate(date) || Number.isNaN(date.getTime()))
      throw invalidQuery(`\`date\` must be a valid Date, not ${show(date)}.`);
    const question = { model, id, date: new Date(date) };
    return (await aggregateAt(this.runtime, this.audited, question)) as T | undefined;
  }

  /** Called outside the scope, so that a bad id does not doom a unit that it would join. */
  private auditedModel(type: Class, id: Id): EntityModel {
    const model = this.runtime.registry.rootModel(type);
    if (!this.audited.covers(model)) {
      const message = `${model.name} has no history. Add it to the \`aggregates\` of \`history()\`.`;
      throw new AmbitError('INVALID_OPTION', message);
    }
    keyOfId(model, id);
    return model;
  }
}

function namesOf(names: unknown): readonly string[] | null {
  if (names === undefined) return null;
  if (Array.isArray(names) && names.every((name) => typeof name === 'string')) return names;
  throw invalidQuery(`\`names\` must be a list of the names of units, not ${show(names)}.`);
}

function revive({ kind, type, key, fields }: StoredChange, model?: EntityModel): HistoryChange {
  const mapped = <From, To>(
    record: Record<string, From>,
    map: (value: From, name: string) => To,
  ): Record<string, To> =>
    Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value, name)]));
  const id = mapped(key, (stored, name) => valueOf(model, name, stored));
  const parts = Object.values(id);
  return {
    kind,
    type,
    key: parts.length > 1 ? id : parts[0],
    fields: mapped(fields, (sides, name) =>
      mapped(sides, (stored) => valueOf(model, name, stored)),
    ),
  };
}

/** Decodes a value. Falls back to the column's text if that fails, or if it is not plain data. */
function valueOf(
  model: EntityModel | undefined,
  name: string,
  stored: Stored | undefined,
): unknown {
  const field = model?.fields.find((candidate) => candidate.name === name);
  try {
    const value = field && stored !== undefined ? field.decode(stored) : stored;
    encode(value, name, 'refuse');
    return value;
  } catch {
    return stored;
  }
}
