import { at, type Expression, type SetRemoval, type SetUpdate } from '@ambit/core/internal';
import type { StoredTable } from '../schema/stored-table.js';
import { Place } from '../specification/place.js';
import { predicateSql } from '../specification/predicate-sql.js';
import type { Statement } from '../specification/statement.js';
import { numberKindOf } from './rules.js';
import { rootOutputs, type SetSql } from './set-sql.js';

const SIGNS = { plus: '+', minus: '-', times: '*' };
const ARITHMETIC = { integer: 'int8', decimal: 'numeric', float: 'float8' };

export function addUpdate(write: SetUpdate, table: StoredTable, sql: SetSql): void {
  const { statement } = sql;
  const values = write.assignments.map(({ field, value }) => {
    const kind = value.kind === 'value' ? undefined : numberKindOf(write.model, field);
    const type = kind ? ARITHMETIC[kind] : at(table.columns, field).cast;
    const sqlOf = (part: Expression): string => {
      if (part.kind === 'value') return statement.bind(part.value, type);
      if (part.kind === 'field') return `${table.valueOf(part.field)}::${type}`;
      const [left, right] = [sqlOf(part.left), sqlOf(part.right)];
      return part.kind === 'orElse'
        ? `coalesce(${left}, ${right})`
        : `(${left} ${SIGNS[part.kind]} ${right})`;
    };
    return [field, sqlOf(value)] as const;
  });
  const target = { table, conditions: conditionsOf(write, statement), outputs: rootOutputs(table) };
  sql.roots.push(sql.update(target, new Map(values)));
}

/** What the root `t` must meet. */
export function conditionsOf(
  { model, where }: SetUpdate | SetRemoval,
  statement: Statement,
): string[] {
  const place = new Place(model, 't');
  return [...place.isOfClass(statement), predicateSql(place, where, statement)];
}
