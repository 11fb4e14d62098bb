import type { Criteria, Fields, OrderBy } from 'ambit-uow/domain';

declare const VALUE: unique symbol;

interface Typed<Value> {
  readonly [VALUE]: Value;
}

/** A column, or something computed from columns, that gives a `Value` when it is selected. */
export interface Expression<Value> extends Typed<Value> {
  /** Converts each value that is read, null too. Sorting and grouping go by what the database has. */
  map<Next>(convert: (value: Value) => Next): Expression<Next>;
  /** Zero where there is nothing to add. */
  sum(): Expression<NonNullable<Value>>;
  min(): Expression<Value | null>;
  max(): Expression<Value | null>;
  /** A decimal, as text. */
  avg(): Expression<string | null>;
  /** How many values are not null. */
  count(): Expression<number>;
  countDistinct(): Expression<number>;
}

/** The properties of `T`, as things to select. */
export type Columns<T, Absent = never> = {
  readonly [Name in keyof T as Extract<Name, keyof Fields<T>>]-?: Column<
    NonNullable<T[Name]>,
    Absent | ([Extract<T[Name], null | undefined>] extends [never] ? never : null)
  >;
};

type Scalar = string | number | bigint | boolean | Date | Uint8Array;

type Column<Value, Absent> = [Value] extends [Scalar | readonly (Scalar | null)[]]
  ? Expression<Value | Absent>
  : [Value] extends [readonly (infer Item)[]]
    ? Typed<Value | Absent> & Related<Item>
    : Expression<Value | Absent> & Columns<Value, Absent>;

/** The rows that a relation leads to. They are read in the same statement. */
interface Related<Item> {
  select<Selected extends Shape, Name extends string = never>(
    shape: (item: Columns<Item>) => Selected,
    options?: RelatedOptions<Item, RowOf<Selected>, Name>,
  ): Expression<readonly RowOf<Selected>[]>;
  count(criteria?: Criteria<Item>): Expression<number>;
  sum<Value>(
    term: (item: Columns<Item>) => Expression<Value>,
    criteria?: Criteria<Item>,
  ): Expression<NonNullable<Value>>;
}

export interface RelatedOptions<Item, Row, Name extends string = never> {
  readonly where?: Criteria<Item>;
  readonly orderBy?: SortOrder<Row, Name>;
  /** Names values for `orderBy` that are not selected. */
  readonly sortValues?: SortValues<Item, Name>;
  /** The most rows for each row that they belong to. */
  readonly limit?: number;
}

export type SortValues<T, Name extends string> = (row: Columns<T>) => {
  readonly [Key in Name]: Typed<unknown>;
};

export type SortOrder<Row, Name extends string> = OrderBy<Row> & {
  readonly [Key in NoInfer<Name>]?: 'asc' | 'desc';
};

export interface Shape {
  readonly [name: string]: Typed<unknown> | Shape;
}

export type RowOf<Selected> = {
  readonly [Name in keyof Selected]: Selected[Name] extends Typed<infer Value>
    ? Value
    : RowOf<Selected[Name]>;
};

export interface Page<Row> {
  readonly items: readonly Row[];
  /** Give it as `after` to read on. It is `undefined` on the last page. */
  readonly next: string | undefined;
  /** How many rows all of the pages have. It is there with `total: true`. */
  readonly total?: number;
}
