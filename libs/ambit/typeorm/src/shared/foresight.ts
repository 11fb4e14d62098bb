import { at, type EntityModel, type Row, type RowWrite } from '@ambit/core/internal';
import type { Step } from '../connection/step.js';
import { operationOf } from '../flush/operations.js';
import { TreeSql } from '../flush/tree-sql.js';
import { tableFor } from '../mapping/read-mapping.js';
import type { Schema } from '../schema/schema.js';
import type { StoredTable } from '../schema/stored-table.js';
import { textArray } from '../values/to-text.js';
import { storedForm } from './stored-form.js';

// A deferred constraint is an internal trigger.
const QUIET_TABLES = `
  select coalesce(json_agg(c.oid::text), '[]')::text from pg_class c
   where c.oid = any($1::oid[]) and c.relkind in ('r', 'p') and not c.relhasrules
     and not exists (select from pg_trigger g where g.tgrelid = c.oid and (not g.tgisinternal or g.tginitdeferred))`;

/** What one transaction can tell of a write's outcome before it is sent. In doubt, it tells nothing. */
export class Foresight {
  /** The oids of the tables that have no trigger, rule or deferred constraint. */
  private quiet = new Set<string>();
  /** The transaction's `now()`, as a column of each type stores it. */
  private readonly now = new Map<string, string | null | undefined>();
  private readonly derived = new Map<EntityModel, boolean>();

  constructor(private readonly schema: Schema) {}

  /** Each transaction asks anew, since a trigger may be younger than the catalog that Ambit read. */
  survey(): Step {
    const tables = this.schema.all;
    const dates = tables.flatMap(({ columns }) =>
      columns.filter((one) => one.mapped?.isUpdateDate),
    );
    const types = [...new Set(dates.map(({ sized }) => sized))];
    return {
      text: `select ${[`(${QUIET_TABLES})`, ...types.map((type) => `now()::${type}::text`)].join(', ')}`,
      values: [textArray(tables.flatMap(({ catalog }) => catalog.members))],
      reuse: true,
      take: ({ rows }) => {
        const [quiet, ...times] = at(rows, 0);
        this.quiet = new Set(JSON.parse(quiet ?? '[]') as string[]);
        types.forEach((type, index) => this.now.set(type, times[index]));
      },
    };
  }

  /** Whether a write changes just its own row, and leaves nothing to check at the commit. */
  isQuiet({ kind, model, changed }: RowWrite): boolean {
    // A foreign key's action follows a delete, or a change of a unique column.
    if (kind === 'delete' || !this.schema.has(model)) return false;
    const table = this.schema.of(model);
    const { members, constraints } = table.catalog;
    const isUnique = (field: number): boolean =>
      constraints.some(
        (one) => one.kind === 'u' && one.columns.includes(at(table.columns, field).name),
      );
    return (
      members.every((oid) => this.quiet.has(oid)) && !TreeSql.of(table) && !changed.some(isUnique)
    );
  }

  /** Whether a load of this model reads rows that can be written as part of another aggregate. */
  isDerived(model: EntityModel): boolean {
    let isDerived = this.derived.get(model);
    if (isDerived !== undefined) return isDerived;
    this.derived.set(model, false);
    isDerived =
      !this.schema.has(model) ||
      this.readsOtherRows(this.schema.of(model)) ||
      tableFor(model).models.some(
        ({ references, owned, links }) =>
          references.filter(({ role }) => role === 'owner').length > 1 ||
          owned.some(
            ({ target, reference }) => reference.role === 'child' || this.isDerived(target),
          ) ||
          links.some(({ junction }) => this.isDerived(junction)),
      );
    this.derived.set(model, isDerived);
    return isDerived;
  }

  /** The row that an update leaves. Its `xmin` stays the old one, which a held root does not check. */
  rowAfter(write: RowWrite): Row | undefined {
    const { model, before } = write;
    if (!this.isQuiet(write)) return undefined;
    const table = this.schema.of(model);
    const { shape, result } = operationOf(write, table, false);
    const { row } = result;
    if (table.columns.some(({ computed, mapped }) => computed && mapped)) return undefined;
    for (const field of shape.given) {
      const text = row[field];
      if (text != null)
        row[field] = storedForm(at(table.columns, field), at(model.fields, field), text);
    }
    for (const [field, sql] of shape.computed)
      row[field] = sql === 'now()' ? this.now.get(at(table.columns, field).sized) : undefined;
    // A column that loads leave out is unknown both before and after.
    const written = [...shape.given, ...shape.computed.map(([field]) => field)];
    return written.every((field) => row[field] !== undefined && before[field] !== undefined)
      ? row
      : undefined;
  }

  private readsOtherRows(table: StoredTable): boolean {
    const { members } = table.catalog;
    const isSameTable = (other: StoredTable): boolean =>
      other !== table && other.catalog.members.some((oid) => members.includes(oid));
    return (
      table.isOpaque ||
      table.columns.some(({ readsOtherRows }) => readsOtherRows) ||
      this.schema.all.some(isSameTable)
    );
  }
}
