import {
  at,
  rootOf,
  rowMatcher,
  type EntityModel,
  type Include,
  type Including,
  type Loaded,
  type Row,
} from '@ambit/core/internal';
import type { Assembler } from './assemble.js';
import type { MemoryTable, StoredRow } from './memory-table.js';

export interface IncludeSource {
  readonly assembler: Assembler;
  tableOf(model: EntityModel): MemoryTable;
  relyOn(table: MemoryTable, key?: string): void;
}

/** Hands over the aggregates that relations lead to from these. */
export function include(
  roots: readonly (Loaded | undefined)[],
  including: Including,
  source: IncludeSource,
): void {
  const { assembler } = source;
  const follow = (above: readonly Loaded[], { join, where, from, below }: Include): void => {
    const { holder, own, target, theirs, through } = join;
    const starts = from?.map((values) => rowWith(own, values)) ?? rowsOf(above, holder);
    const table = source.tableOf(target);
    const isByKey = !through && theirs.join() === target.key.join();
    if (!isByKey) source.relyOn(table);
    if (through) source.relyOn(source.tableOf(through.junction));
    const pairs: Row[] = [];
    const reached = new Set<StoredRow>();
    for (const row of starts) {
      const start = { model: holder, row };
      const value = source.tableOf(holder).valueOf(row, own);
      if (isByKey && value !== undefined) source.relyOn(table, value);
      const found = through
        ? assembler.inOrder(
            target,
            assembler
              .related(start, own, through.junction, through.near)
              .flatMap((link) => assembler.related(link, through.far, target, theirs)),
          )
        : assembler.related(start, own, target, theirs);
      const values = own.map((field) => row[field]);
      if (found.length === 0) pairs.push(values);
      for (const each of found) {
        pairs.push([...values, ...target.key.map((field) => each.row[field])]);
        for (const root of rootsOf(each, source)) reached.add(root);
      }
    }
    const all = [...reached].map((root) => assembler.aggregate(root));
    const aggregates = where ? all.filter(rowMatcher(rootOf(target), where)) : all;
    including.take({ join, pairs, aggregates });
    for (const next of below) follow(aggregates, next);
  };
  const found = roots.filter((root) => root !== undefined);
  for (const each of including.includes) follow(found, each);
}

function rowWith(fields: readonly number[], values: readonly string[]): Row {
  const row: Row = [];
  fields.forEach((field, n) => (row[field] = values[n]));
  return row;
}

/** The rows of one table within some aggregates. */
function rowsOf(entities: readonly Loaded[], table: EntityModel): Row[] {
  return entities.flatMap(({ model, row, children, links }) => [
    ...(model.family === table.family ? [row] : []),
    ...links.filter((_, n) => at(model.links, n).junction === table).flat(),
    ...rowsOf(children.flat(), table),
  ]);
}

function rootsOf(stored: StoredRow, source: IncludeSource): StoredRow[] {
  const { model } = stored;
  if (!model.owner) return [stored];
  return source.tableOf(model).mapped.owners.flatMap(({ owner, reference }) => {
    if (owner.family !== model.owner?.family) return [];
    const { role, fields, targetFields } = reference;
    const [own, theirs] = role === 'owner' ? [fields, targetFields] : [targetFields, fields];
    const owners = source.assembler.related(stored, own, owner, theirs);
    return owners.flatMap((each) => rootsOf(each, source));
  });
}
