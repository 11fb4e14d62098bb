import {
  at,
  declaredOrderOf,
  valueOrderOf,
  type EntityModel,
  type Field,
  type FieldTest,
} from '@ambit/core/internal';
import { tableFor } from '../mapping/read-mapping.js';
import { textArray } from '../values/to-text.js';
import type { Place } from './place.js';
import { searchSql } from './search-sql.js';
import { allOf, type Statement } from './statement.js';

const BY_CODE_POINT = 'collate "C"';
const SAFE_INT8 = /^-?\d{1,18}$/;

export function fieldSql(place: Place, test: FieldTest, statement: Statement): string {
  const field = at(place.model.fields, test.field);
  const column = place.column(test.field);
  // A collation of the column's own may hold different texts to be equal.
  const collated = tableFor(place.model).columns[test.field]?.collation !== undefined;
  const isExact = collated && !(field.nondeterministic && isKey(place.model, test.field));
  switch (test.kind) {
    case 'null':
      return `${column} is null`;
    case 'includes':
      // A label that the enum lacks would be an error, and not simply absent.
      return `${column}${field.type === '_enum' ? '::text[]' : ''} @> ${statement.bind(test.value)}`;
    case 'text':
      return `${column}::text${collated || field.nondeterministic ? ` ${BY_CODE_POINT}` : ''} ${searchSql(test.search, statement)}`;
    case 'compare':
      return [test.field, test.other]
        .map((side) =>
          compared(at(place.model.fields, side), place.column(side), test.operator, statement),
        )
        .join(` ${test.operator} `);
    case 'range': {
      const order = valueOrderOf(field);
      const isText = order?.kind === 'text' || order?.kind === 'label';
      const operand =
        isText && !declaredOrderOf(field)
          ? statement.bind(order.normal(test.value) ?? test.value, 'text')
          : statement.bind(test.value, operandType(field, [test.value]));
      return `${ordered(field, column)} ${test.operator} ${operand}`;
    }
    case 'in': {
      const { values } = test;
      if (values.length === 0) return 'false';
      const type = operandType(field, values);
      const operand =
        values.length === 1
          ? statement.bind(at(values, 0), type)
          : `any(${statement.bind(textArray(values), type && `${type}[]`)})`;
      const sides = isExact ? [column, `${column} ${BY_CODE_POINT}`] : [column];
      return allOf(sides.map((side) => `${side} = ${operand}`));
    }
  }
}

/** One side of a comparison of two fields. Two enums are two types, which the server cannot compare. */
export function compared(
  field: Field,
  column: string,
  operator: string,
  statement: Statement,
): string {
  const labels = declaredOrderOf(field);
  if (!labels) return ordered(field, column);
  if (operator === '=') return `${column}::text`;
  return `array_position(${statement.bind(textArray(labels), 'text[]')}, ${column}::text)`;
}

/** A field's value, in the order that memory gives it too. */
export function ordered(field: Field, column: string): string {
  if (declaredOrderOf(field)) return column;
  if (field.type === 'citext') return `lower(${column}::text) ${BY_CODE_POINT}`;
  const kind = valueOrderOf(field)?.kind ?? 'text';
  return kind === 'text' || kind === 'label' ? `${column}::text ${BY_CODE_POINT}` : column;
}

/** A key names the rows that the server takes it to name, in a query as in `find`. */
function isKey({ key, references }: EntityModel, field: number): boolean {
  return key.includes(field) || references.some(({ fields }) => fields.includes(field));
}

/** An operand need not fit an integer column, but an index serves only the integer types. */
function operandType(field: Field, values: readonly string[]): string | undefined {
  if (valueOrderOf(field)?.kind !== 'integer') return undefined;
  const fits = (text: string): boolean => SAFE_INT8.test(text) || field.canonical(text) === text;
  return values.every(fits) ? 'int8' : 'numeric';
}
