import type { Row, RowWrite } from '@ambit/core/internal';
import type { StoredTable } from '../schema/stored-table.js';
import type { Size } from './row-source.js';

const MAX_SHAPES = 1_000;

/** How a statement finds its rows: by key, by key and version, or by key if they are still there. */
export type Finding = 'key' | 'version' | 'if-present';

/** What the rows of one statement have in common. */
export interface Shape {
  readonly table: StoredTable;
  readonly kind: RowWrite['kind'];
  /** The fields that get a value from the row. */
  readonly given: readonly number[];
  /** The fields that get one from SQL, in which the old row is `t`. */
  readonly computed: readonly (readonly [field: number, sql: string])[];
  /** The fields that must still hold the values that were loaded. */
  readonly expected: readonly number[];
  /** The fields to read back. */
  readonly returned: readonly number[];
  /** Those of them whose values the server chooses. The rest are read back since a trigger may rewrite them. */
  readonly generated: readonly number[];
  /** Its statement's text, for each way to find the rows. */
  readonly texts: Record<Finding, Map<Size, string>>;
}

/** One row of a statement. */
export interface Operation {
  readonly shape: Shape;
  readonly write: RowWrite;
  readonly values: Row;
  /** The row by whose key an update or a delete finds its target. */
  readonly key: Row;
  /** Receives what the statement returns. */
  readonly result?: { readonly row: Row; readonly generated: number[] };
}

export type ShapeFields = Partial<
  Pick<Shape, 'given' | 'computed' | 'expected' | 'returned' | 'generated'>
>;

const shapes = new WeakMap<StoredTable, Record<Shape['kind'], Map<string, Shape>>>();

/** The shape that has this name, if `newShape` has made it. A name says all that its fields depend on. */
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
  { given = [], computed = [], expected = [], generated = [], returned = generated }: ShapeFields,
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
    expected,
    returned,
    generated,
    texts: { key: new Map(), version: new Map(), 'if-present': new Map() },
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
