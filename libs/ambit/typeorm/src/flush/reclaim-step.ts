import { at, type Owned, type Reclaim, type Row } from '@ambit/core/internal';
import type { Step } from '../connection/step.js';
import type { Schema } from '../schema/schema.js';
import { isSmall } from '../schema/key-match.js';
import { allOf, anyOf } from '../specification/statement.js';
import { allOrRaise } from './row-count.js';
import { parameterAfter, rowsSql, rowValues, sizeOf } from './row-source.js';
import type { Operation, Shape } from './shape.js';
import { insertSql, textsSql } from './write-sql.js';
import { explainWrite, takeResults } from './write-step.js';

/** The columns of `u` that follow the row's own. */
const [VIA, ADOPTS, WITH_OWNER, WAS_THIS_ROW, UNDEFINED] = [0, 1, 2, 3, 4];

/** Inserts children, each of which first takes over the row with its key if `Reclaim` lets it. */
export function reclaimStep(batch: readonly Operation[], schema: Schema): Step {
  const { shape } = at(batch, 0);
  const { table, given } = shape;
  const relations = [...new Set(batch.flatMap((each) => each.write.reclaim?.via ?? []))];
  const loaded = [...table.columns.keys()].filter(
    (field) =>
      at(table.columns, field).mapped?.isSelect && !at(table.columns, field).readsOtherRows,
  );
  const rows = batch.map(({ values, write: { reclaim, after } }): Row => [
    ...given.map((field) => values[field]),
    String(reclaim ? relations.indexOf(reclaim.via) : -1),
    ...[reclaim?.adopts, reclaim?.withOwner, reclaim?.wasThisRow].map((flag) =>
      String(flag === true),
    ),
    given.map((field) => Number(after[field] === undefined)).join(''),
  ]);
  const width = at(rows, 0).length;
  const size = sizeOf(batch.length);
  const source = rowsSql(width, size);
  const sql = new ReclaimSql(shape, schema);
  const text =
    `with taken as (update ${table.sql} t set ${sql.assignments()} from ${source} where ${sql.condition(relations)} ` +
    `returning u.n, ${textsSql(table, loaded)}), ` +
    `added as (${insertSql(shape, `${source} where u.n not in (select n from taken)`)} returning ${textsSql(table, shape.returned)}), ` +
    `found as (select n, texts from taken union all select null, texts from added) ` +
    allOrRaise(
      parameterAfter(width, size),
      'json_agg(json_build_array(n, texts))::text',
      'null::int4[]',
    );
  return {
    text,
    values: [...rowValues(rows, [...at(rows, 0).keys()]), String(batch.length)],
    reuse: isSmall(batch.length),
    take({ rows: reply }) {
      const found = JSON.parse(reply[0]?.[0] ?? '[]') as [number | null, Row][];
      const taken = new Map(found.filter(([n]) => n !== null));
      const added = found.filter(([n]) => n === null).map(([, texts]) => texts);
      takeResults(
        batch.filter((_, index) => !taken.has(index + 1)),
        added,
      );
      for (const [n, texts] of taken) takeStored(at(batch, (n as number) - 1), loaded, texts);
    },
    explain: (error) => explainWrite(error, batch, schema),
  };
}

function takeStored({ write, result }: Operation, fields: readonly number[], texts: Row): void {
  fields.forEach((field, n) => {
    if (
      !result ||
      (write.after[field] !== undefined && at(write.model.fields, field).generated !== 'always')
    )
      return;
    result.row[field] = texts[n];
    if (!result.generated.includes(field)) result.generated.push(field);
  });
}

class ReclaimSql {
  constructor(
    private readonly shape: Shape,
    private readonly schema: Schema,
  ) {}

  assignments(): string {
    const { table, given } = this.shape;
    const { key, deleteDate } = table.model;
    const list = table.columns.flatMap(({ sql, mapped }, field) => {
      const position = given.indexOf(field);
      if (key.includes(field)) return [];
      if (field === deleteDate) return `${sql} = ${position < 0 ? 'null' : this.value(field)}`;
      if (mapped?.isUpdateDate) return `${sql} = now()`;
      if (position < 0) return [];
      return `${sql} = case substr(${this.extra(UNDEFINED)}, ${position + 1}, 1) when '1' then t.${sql} else ${this.value(field)} end`;
    });
    return list.join(', ') || `${table.touchable} = t.${table.touchable}`;
  }

  condition(relations: readonly Owned[]): string {
    const { key, filteredFields } = this.shape.table.model;
    const each = relations.map((via, n) =>
      allOf([`${this.extra(VIA)} = '${n}'`, this.qualifies(via)]),
    );
    return allOf([...this.sameAsNew([...key, ...filteredFields]), anyOf(each)]);
  }

  private qualifies({ reference }: Reclaim['via']): string {
    const { model, columns } = this.shape.table;
    const is = (flag: number): string => `${this.extra(flag)}::bool`;
    const deleted =
      model.deleteDate === undefined
        ? 'false'
        : `t.${at(columns, model.deleteDate).sql} is not null`;
    const sameOwner =
      reference.role === 'owner' ? allOf(this.sameAsNew(reference.fields)) : is(WAS_THIS_ROW);
    return anyOf([
      allOf([sameOwner, anyOf([deleted, is(WITH_OWNER)])]),
      allOf([is(WAS_THIS_ROW), deleted]),
      allOf([is(ADOPTS), ...this.hasNoOwner()]),
    ]);
  }

  private hasNoOwner(): string[] {
    const { model, columns, mapped } = this.shape.table;
    return mapped.owners.map(({ owner, reference: { role, fields, targetFields } }) => {
      const column = (field: number): string => `t.${at(columns, field).sql}`;
      if (role === 'owner') {
        const required = fields.filter(
          (field) => at(columns, field).notNull || model.key.includes(field),
        );
        return allOf([
          anyOf(fields.map((field) => `${column(field)} is null`)),
          ...this.sameAsNew(required),
        ]);
      }
      const holder = this.schema.of(owner);
      const points = fields.map(
        (field, n) => `o.${at(holder.columns, field).sql} = ${column(at(targetFields, n))}`,
      );
      return `not exists (select from ${holder.sql} o where ${allOf(points)})`;
    });
  }

  private sameAsNew(fields: readonly number[]): string[] {
    const { table, given } = this.shape;
    return fields.map((field) =>
      given.includes(field) ? `t.${at(table.columns, field).sql} = ${this.value(field)}` : 'false',
    );
  }

  private value(field: number): string {
    const { table, given } = this.shape;
    return `u.c${given.indexOf(field)}::${at(table.columns, field).cast}`;
  }

  private extra(column: number): string {
    return `u.c${this.shape.given.length + column}`;
  }
}
