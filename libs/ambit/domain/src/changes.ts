import type { Whole } from './include.js';
import type { StateOf } from './private-fields.js';

/**
 * What `updateWhere` assigns: values, or a function that computes them from each stored row.
 *
 * @example
 * ```ts
 * const restock: Changes<Product> = (product) => ({ stock: product.stock.plus(5) });
 * ```
 */
export type Changes<T> = Assignments<T> | ((row: StoredFields<T>) => Assignments<T>);

type DataOf<T> = {
  [
    Name in keyof StateOf<T> as NonNullable<StateOf<T>[Name]> extends (...args: never[]) => unknown
      ? unknown extends StateOf<T>[Name]
        ? Name
        : never
      : Name
  ]: Awaited<StateOf<T>[Name]>;
};

type Single = string | number | bigint | boolean | Date | Uint8Array | readonly unknown[];

type Assignments<T> = {
  readonly [Name in keyof DataOf<T>]?:
    | DataOf<T>[Name]
    | Computed<DataOf<T>[Name]>
    | (NonNullable<DataOf<T>[Name]> extends Single
        ? never
        : Assignments<NonNullable<DataOf<T>[Name]>>);
};

type StoredFields<T> = {
  readonly [Name in keyof DataOf<T>]-?: Term<DataOf<T>[Name]> &
    (NonNullable<DataOf<T>[Name]> extends Single
      ? unknown
      : StoredFields<Whole<NonNullable<DataOf<T>[Name]>>>);
};

declare const RESULT: unique symbol;

/** A value that the database works out for each row. */
interface Computed<Value> {
  readonly [RESULT]: Value;
}

type Term<Value> = Computed<Value> & {
  /** This value, or `fallback` where it is null. */
  orElse(fallback: NonNullable<Value> | Computed<NonNullable<Value>>): Term<NonNullable<Value>>;
} & (NonNullable<Value> extends boolean | Date | Uint8Array | readonly unknown[]
    ? unknown
    : Arithmetic<Value>);

type Amount = number | bigint | string | Computed<unknown>;

/** Exact for integers and decimals. As in SQL, the result is null if either side is. */
interface Arithmetic<Value> {
  plus(amount: Amount): Term<Value>;
  minus(amount: Amount): Term<Value>;
  times(factor: Amount): Term<Value>;
}
