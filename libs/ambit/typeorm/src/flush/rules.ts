import { at, identityOf, type Row } from '@ambit/core/internal';
import type { Constraint, StoredTable, StoredUnique } from '../schema/stored-table.js';
import { sets, type Operation, type Shape } from './shape.js';

/** One part in a rule: the writes that bring, or give up, a value of some fields. */
export interface Role extends Partial<Pick<StoredUnique, 'partial' | 'nullsAreEqual'>> {
  readonly table: StoredTable;
  readonly fields: readonly number[];
  readonly row: 'before' | 'after';
}

/** Where their values are equal, a write in the role `first` comes before one in the role `then`. */
export interface Rule {
  readonly kind: 'provide-target' | 'release-target' | 'free-unique';
  readonly constraint: Constraint;
  readonly first: Role;
  readonly then: Role;
}

const known = new WeakMap<StoredTable, Rule[]>();

export function rulesOf(table: StoredTable): readonly Rule[] {
  let rules = known.get(table);
  if (rules) return rules;
  rules = table.uniques.map((constraint) => {
    const { fields, partial, nullsAreEqual } = constraint;
    const role = { table, fields, partial, nullsAreEqual };
    return {
      kind: 'free-unique',
      constraint,
      first: { ...role, row: 'before' },
      then: { ...role, row: 'after' },
    };
  });
  for (const constraint of table.foreignKeys) {
    const holder = { table, fields: constraint.fields };
    const target = { table: constraint.target, fields: constraint.targetFields };
    rules.push(
      {
        kind: 'provide-target',
        constraint,
        first: { ...target, row: 'after' },
        then: { ...holder, row: 'after' },
      },
      {
        kind: 'release-target',
        constraint,
        first: { ...holder, row: 'before' },
        then: { ...target, row: 'before' },
      },
    );
  }
  known.set(table, rules);
  return rules;
}

/** A foreign key is checked at the end of a statement, and a unique index at each row. */
export function allowsOneStatement({ kind }: Rule): boolean {
  return kind !== 'free-unique';
}

export function plays(shape: Shape, { table, fields, row, partial }: Role): boolean {
  if (shape.table !== table) return false;
  if (shape.kind === 'insert' || shape.kind === 'delete')
    return (shape.kind === 'insert') === (row === 'after');
  return sets(shape, fields) || (partial !== undefined && sets(shape, partial.fields));
}

/** The value that a write has in a role, unless it has no part in it or a field is null. */
export function valueIn({ shape, write }: Operation, role: Role): string | undefined {
  const { table, fields, partial, nullsAreEqual } = role;
  const row = write[role.row];
  if (!plays(shape, role) || partial?.mayHold(row) === false) return undefined;
  if (fields.length > 0 && !nullsAreEqual) return identityOf(table.model, row, fields);
  return valueWithNulls(table, row, fields);
}

function valueWithNulls({ model }: StoredTable, row: Row, fields: readonly number[]): string {
  return JSON.stringify(
    fields.map((field) => {
      const text = row[field];
      return text == null ? null : (at(model.fields, field).canonical(text) ?? text);
    }),
  );
}
