import type { Row, RowWrite } from '@ambit/core/internal';
import type { StoredTable } from '../schema/stored-table.js';
import type { Size } from './row-source.js';

const MAX_SHAPES = 1_000;

/** What the rows of one statement have in common. */
export interface Shape {
  readonly table: StoredTable;
  readonly kind: RowWrite['kind'];
  /** The fields that get a value from the row. */
  readonly given: readonly number[];
  /** The fields that get one from SQL, in which the old row is `t`. */
  readonly computed: readonly (readonly [field: number, sql: string])[];
  /** The fields to read back. */
  readonly returned: readonly number[];
  /** Its statement's text, and that of the one that also checks versions. */
  readonly texts: Map<Size, string>;
  readonly checkingTexts: Map<Size, string>;
}

/** One row of a statement. */
export interface Operation {
  readonly shape: Shape;
  readonly write: RowWrite;
  readonly values: Row;
  /** The row by whose key an update or a delete finds its target. */
  readonly key: Row;
}

export type Outline = Partial<Pick<Shape, 'given' | 'computed' | 'returned'>>;

const shapes = new WeakMap<StoredTable, Record<Shape['kind'], Map<string, Shape>>>();

/** The shape that has this name, if `newShape` has made it. A name says all that its outline depends on. */
export function knownShape(
  table: StoredTable,
  kind: Shape['kind'],
  name: string,
): Shape | undefined {
  return shapes.get(table)?.[kind].get(name);
}

export function newShape(
  table: StoredTable,
  kind: Shape['kind'],
  name: string,
  { given = [], computed = [], returned = [] }: Outline,
): Shape {
  let known = shapes.get(table);
  if (!known || known[kind].size > MAX_SHAPES) {
    shapes.set(
      table,
      (known = {
        insert: new Map(),
        update: new Map(),
        delete: new Map(),
        'soft-delete': new Map(),
      }),
    );
  }
  const shape = {
    table,
    kind,
    given,
    computed,
    returned,
    texts: new Map(),
    checkingTexts: new Map(),
  };
  known[kind].set(name, shape);
  return shape;
}

/** Whether a statement of this shape sets one of these fields. */
export function sets({ given, computed }: Shape, fields: readonly number[]): boolean {
  return fields.some(
    (field) => given.includes(field) || computed.some(([other]) => other === field),
  );
}
