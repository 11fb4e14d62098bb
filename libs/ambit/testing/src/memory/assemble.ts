import {
  at,
  rowComparator,
  type EntityModel,
  type Loaded,
  type Owned,
  type Row,
} from '@ambit/core/internal';
import type { MemoryTable, StoredRow } from './memory-table.js';
import type { View } from './transaction.js';

/** Puts aggregates together from their rows, as these are at one moment. */
export class Assembler {
  private readonly indexes = new Map<string, Map<string | undefined, StoredRow[]>>();

  constructor(
    private readonly view: View,
    private readonly tableOf: (model: EntityModel) => MemoryTable,
  ) {}

  aggregate(root: StoredRow): Loaded {
    return this.entity(root, deleteDateOf(root));
  }

  inOrder(model: EntityModel, rows: StoredRow[]): StoredRow[] {
    return rows.sort(inMappedOrder(this.tableOf(model)));
  }

  private entity(stored: StoredRow, deletedWithRoot: string | undefined): Loaded {
    const { model, row } = stored;
    const { columns } = this.tableOf(model).mapped;
    const isShown = (child: StoredRow): boolean =>
      [undefined, deletedWithRoot].includes(deleteDateOf(child));
    return {
      model,
      row: row.map((value, field) => (columns[field]?.isSelect === false ? undefined : value)),
      children: model.owned.map((owned) =>
        this.childrenOf(stored, owned)
          .filter(isShown)
          .map((child) => this.entity(child, deletedWithRoot)),
      ),
      links: model.links.map(({ junction, toOwner }) =>
        this.related(stored, toOwner.targetFields, junction, toOwner.fields).map((link) => [
          ...link.row,
        ]),
      ),
    };
  }

  private childrenOf(owner: StoredRow, { target, reference }: Owned): StoredRow[] {
    const { role, fields, targetFields } = reference;
    const [own, theirs] = role === 'owner' ? [targetFields, fields] : [fields, targetFields];
    return this.related(owner, own, target, theirs);
  }

  /** The rows of `target` whose fields `theirs` equal the fields `own` of a row, in their order. */
  related(
    { model, row }: StoredRow,
    own: readonly number[],
    target: EntityModel,
    theirs: readonly number[],
  ): StoredRow[] {
    const value = this.tableOf(model).valueOf(row, own);
    return value === undefined ? [] : (this.index(this.tableOf(target), theirs).get(value) ?? []);
  }

  private index(
    table: MemoryTable,
    fields: readonly number[],
  ): Map<string | undefined, StoredRow[]> {
    const name = `${table.mapped.sql} ${fields.join()}`;
    let index = this.indexes.get(name);
    if (index) return index;
    this.indexes.set(name, (index = new Map()));
    for (const stored of this.view.all(table).sort(inMappedOrder(table))) {
      const value = table.valueOf(stored.row, fields);
      const group = index.get(value);
      if (group) group.push(stored);
      else index.set(value, [stored]);
    }
    return index;
  }
}

function deleteDateOf({ model, row }: StoredRow): string | undefined {
  return model.deleteDate === undefined ? undefined : (at(row, model.deleteDate) ?? undefined);
}

function inMappedOrder({ model, mapped }: MemoryTable): (a: StoredRow, b: StoredRow) => number {
  const comparators = mapped.order.map(({ field, descending, nullsFirst }) => {
    const compare = rowComparator(model, [{ field, descending }]);
    return ({ row: a }: StoredRow, { row: b }: StoredRow): number => {
      const nullsLast = Number(a[field] == null) - Number(b[field] == null);
      return (nullsFirst ? -nullsLast : nullsLast) || compare(a as Row, b as Row);
    };
  });
  return (a, b) => comparators.reduce((result, next) => result || next(a, b), 0);
}
