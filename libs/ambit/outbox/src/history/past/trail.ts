import { at, type EntityModel, type Row, type Stored } from '@ambit/core/internal';
import type { StoredTable } from '@ambit/typeorm/internal';
import type { StoredChange } from '../change.js';
import { Gap } from './gap.js';

/** What one unit did to one row, by the fields of today's mapping. */
export interface PastChange {
  readonly kind: StoredChange['kind'];
  readonly model: EntityModel;
  /** Each has the key, and what the entry says of `fields`. */
  readonly before: Row;
  readonly after: Row;
  readonly fields: readonly number[];
  /** The fields that an insert left out, and for which `after` has the column's constant default. */
  readonly defaulted: readonly number[];
  /** It updated a property that is no longer mapped, and that may have been renamed. */
  readonly hasUnmapped: boolean;
}

export interface PastEntry {
  readonly changes: readonly PastChange[];
  /** The root's version, which older entries lack. */
  readonly version: StoredChange['version'];
}

export type Tables = (model: EntityModel) => StoredTable;

/** Reads the stored changes of one aggregate's entries. */
export function trailOf(
  stored: readonly (readonly StoredChange[])[],
  models: readonly EntityModel[],
  tables: Tables,
): PastEntry[] {
  const byName = new Map(models.map((model) => [model.name, model]));
  for (const { name, type, links } of models)
    for (const link of links)
      for (const holder of [name, type.name]) byName.set(`${holder}.${link.name}`, link.junction);
  return stored.map((changes) => ({
    version: changes.find(({ version }) => version)?.version,
    changes: changes.map((change) => {
      const model = byName.get(change.type);
      if (model) return changeOf(change, model, tables(model));
      throw new Gap(`an entry has a change of ${change.type}, which is no longer mapped`);
    }),
  }));
}

/** The kinds of change that an entry made to the root. */
export function rootKinds({ changes }: PastEntry, root: EntityModel): PastChange['kind'][] {
  return changes.filter(({ model }) => model.family === root.family).map(({ kind }) => kind);
}

function changeOf(change: StoredChange, model: EntityModel, table: StoredTable): PastChange {
  const { kind } = change;
  const [before, after]: [Row, Row] = [[], []];
  const [fields, defaulted]: [number[], number[]] = [[], []];
  model.fields.forEach(({ name }, field) => {
    const sides = Object.hasOwn(change.fields, name) ? change.fields[name] : undefined;
    const key = model.key.includes(field) ? change.key[name] : undefined;
    before[field] = sides && 'from' in sides ? sides.from : key;
    after[field] = sides && 'to' in sides ? sides.to : key;
    if (sides) fields.push(field);
    else if (kind === 'insert' && !model.key.includes(field)) {
      after[field] = constantDefault(table, field);
      if (after[field] !== undefined) defaulted.push(field);
    }
  });
  const hasUnmapped = kind === 'update' && fields.length < Object.keys(change.fields).length;
  return { kind, model, before, after, fields, defaulted, hasUnmapped };
}

/** What an insert with no value stores, unless the server chooses it. */
function constantDefault(
  { columns, catalog, model }: StoredTable,
  field: number,
): Stored | undefined {
  const { generator, mapped, computed } = at(columns, field);
  if (computed || catalog.triggers || field === model.version) return undefined;
  if (generator === undefined) return null;
  const value: unknown = mapped?.default;
  return ['string', 'number', 'boolean'].includes(typeof value) ? String(value) : undefined;
}
