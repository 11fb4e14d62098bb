import { inspect } from 'node:util';
import { at, isObject, type EntityModel, type Stored } from '@ambit/core/internal';
import { tableFor, type Table } from '@ambit/typeorm/internal';
import { isError, showFields, showOutcome, showRow } from '../report/words.js';
import type { Run } from '../run/execution.js';
import type { Stage } from '../run/stage.js';
import { baseModelOf, storedFieldsOf, storedTablesOf } from '../run/stored-tables.js';

const MAX_DEPTH = 12;

/** A single value, and where it was found. The items of a list share a place. */
export interface Leaf {
  readonly place: string;
  readonly text: string;
  /** The place of the generated column that it is a value of, by the mapping. */
  readonly generatedBy?: string | undefined;
  readonly isKey?: boolean;
  /** A date that the store sets, of which only the presence counts. */
  readonly isStamp?: boolean;
}

export type Tree = Leaf | { readonly isList: boolean; readonly parts: readonly Tree[] };

/** A row, or an actor's outcome. */
export interface Fact {
  readonly tree: Tree;
  readonly leaves: readonly Leaf[];
  readonly actor?: number;
  /** Leaves out the columns that hold generated values. */
  show(isGenerated: (leaf: Leaf) => boolean): string;
}

/** All that a run left behind. */
export interface Result {
  readonly facts: readonly Fact[];
  readonly leaves: readonly Leaf[];
}

export async function resultOf(run: Run, stage: Stage, names: readonly string[]): Promise<Result> {
  const facts: Fact[] = run.actors.map((actor) => {
    const outcome = run.outcomes[actor] as PromiseSettledResult<unknown>;
    const value: unknown = outcome.status === 'fulfilled' ? outcome.value : outcome.reason;
    const place = `what ${names[actor]} ${outcome.status === 'fulfilled' ? 'returns' : 'throws'}`;
    const shown = `${names[actor]} ${showOutcome(outcome)}`;
    const tree = treeOf(place, value, []);
    return { actor, tree, leaves: leavesOf(tree), show: () => shown };
  });
  for (const [store, probe] of stage.probes) {
    const rows = await probe.rows(stage.tenants);
    storedTablesOf(store).forEach((table, n) => {
      for (const row of at(rows, n)) facts.push(rowFact(table, row));
    });
  }
  return { facts, leaves: facts.flatMap(({ leaves }) => leaves) };
}

function leavesOf(tree: Tree): Leaf[] {
  return 'parts' in tree ? tree.parts.flatMap(leavesOf) : [tree];
}

function rowFact(table: Table, row: readonly (Stored | undefined)[]): Fact {
  const model = baseModelOf(table);
  // How often a row was written is no part of what it says.
  const fields = storedFieldsOf(table).filter((field) => field !== model.version);
  const parts = fields.map((field): Tree => {
    const [place, text] = [placeOf(model, field), row[field]];
    if (text == null) return { place: `${place} is null`, text: '' };
    const { isCreateDate, isUpdateDate, isDeleteDate } = at(table.columns, field);
    if (isCreateDate || isUpdateDate || isDeleteDate) return { place, text: '', isStamp: true };
    if (at(model.fields, field).type.startsWith('json')) return treeOf(place, JSON.parse(text), []);
    return {
      place,
      text,
      generatedBy: generatorOf(model, field),
      isKey: model.key.includes(field),
    };
  });
  return {
    tree: { isList: false, parts },
    leaves: parts.flatMap(leavesOf),
    show(isGenerated) {
      const shown = fields.filter((_, n) => !leavesOf(at(parts, n)).some(isGenerated));
      const kept = row.map((text, field) => (shown.includes(field) ? text : undefined));
      const others = shown.filter((field) => !model.key.includes(field));
      return showRow(model, kept, '') + showFields(model, kept, others, others.length);
    },
  };
}

function placeOf(model: EntityModel, field: number): string {
  return `${model.family.name}.${at(model.family.fields, field).name}`;
}

function generatorOf(model: EntityModel, field: number, depth = 0): string | undefined {
  const { columns, models } = tableFor(model);
  const column = at(columns, field);
  if (column.isGenerated || /nextval/i.test(String(column.default))) return placeOf(model, field);
  const target = column.referencedColumn;
  if (!target || depth === MAX_DEPTH) return undefined;
  const key = models
    .flatMap(({ references }) => references)
    .find((one) => one.fields.includes(field));
  if (key)
    return generatorOf(key.target, at(key.targetFields, key.fields.indexOf(field)), depth + 1);
  // A junction has no references of its own.
  return target.isGenerated ? `${target.entityMetadata.name}.${target.propertyPath}` : undefined;
}

function treeOf(place: string, value: unknown, above: readonly unknown[]): Tree {
  if (!isObject(value)) {
    const isScalar = ['string', 'number', 'bigint'].includes(typeof value);
    return isScalar
      ? { place, text: String(value) }
      : { place: `${place} is ${String(value)}`, text: '' };
  }
  if (above.includes(value) || above.length === MAX_DEPTH) return { place, text: '…' };
  const below = (at: string, part: unknown): Tree => treeOf(at, part, [...above, value]);
  if (isError(value)) {
    const { name, message, code } = value as Error & { code?: unknown };
    return below(place, { name, code, message });
  }
  if ('toJSON' in value && typeof value.toJSON === 'function') return below(place, value.toJSON());
  if (Symbol.iterator in value) {
    const items = [...(value as Iterable<unknown>)];
    return { isList: true, parts: items.map((item) => below(`${place}[]`, item)) };
  }
  // A getter may be a relation that was not loaded.
  const own = Object.entries(Object.getOwnPropertyDescriptors(value))
    .filter(([, property]) => property.enumerable && 'value' in property)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  if (own.length === 0) {
    const hasText = typeof value.toString === 'function' && !String(value).startsWith('[object ');
    return { place, text: hasText ? String(value) : inspect(value) };
  }
  return {
    isList: false,
    parts: own.map(([name, property]) => below(`${place}.${name}`, property.value)),
  };
}
