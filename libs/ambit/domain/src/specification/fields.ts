import type { Whole } from '../include.js';
import type { PrivateFieldsOf } from '../private-fields.js';
import type { Specification } from './specification.js';

/** A specification, or a function that makes one from the fields of `T`. */
export type Criteria<T> = Specification<T> | ((fields: Fields<T>) => Specification<T>);

/** The properties of `T` that hold data, each with the tests that its type allows. */
export type Fields<T, Root = T> = PublicFields<T, Root> & PublicFields<PrivateFieldsOf<T>, Root>;

type PublicFields<T, Root> = {
  readonly [Name in keyof T as DataName<T, Name>]-?: Field<Held<T[Name]>, Root> & Presence<Root>;
};

type DataName<T, Name extends keyof T> = Name extends string
  ? NonNullable<T[Name]> extends (...args: never[]) => unknown
    ? never
    : Name
  : never;

/** What a property holds, behind a `Ref` or the promise of a lazy relation too. */
type Held<Value> = Whole<NonNullable<Value extends Promise<infer Target> ? Target : Value>>;

type Scalar = string | number | bigint | boolean | Date | Uint8Array;

type Field<Value, Root> = [Value] extends [string]
  ? TextField<Value, Root> & Digits<Root>
  : [Value] extends [Scalar]
    ? Comparable<Value, Root>
    : [Value] extends [readonly (infer Item)[]]
      ? [NonNullable<Item>] extends [Scalar]
        ? { includes(item: NonNullable<Item>): Specification<Root> }
        : Collection<Whole<Item>, Root>
      : Comparable<Value, Root> & Digits<Root> & Fields<Merged<Value>, Root>;

/** A union of shapes, as JSON often is, as one shape that has the keys of all. */
type Merged<Union, Each = Union> = [
  Each extends unknown ? ([Union] extends [Each] ? never : Each) : never,
] extends [never]
  ? Union
  : { [Name in Each extends unknown ? keyof Each : never]: ValueIn<Union, Name> };

type ValueIn<Union, Name> = Union extends unknown ? Union[Name & keyof Union] : never;

interface Presence<Root> {
  isNull(): Specification<Root>;
  isNotNull(): Specification<Root>;
}

/** A value, or another field of the same object. */
type Operand<Value, Root> = Value | (Presence<Root> & Holding<Value>);

declare const VALUE: unique symbol;

interface Holding<Value> {
  readonly [VALUE]: Value;
}

interface Comparable<Value, Root> extends Holding<Value> {
  eq(value: Operand<Value, Root> | null): Specification<Root>;
  /** The opposite of `eq`, so it is true of a null, unlike SQL's `<>`. */
  ne(value: Operand<Value, Root> | null): Specification<Root>;
  in(values: readonly (Value | null)[]): Specification<Root>;
  lt(value: Operand<Value, Root>): Specification<Root>;
  lte(value: Operand<Value, Root>): Specification<Root>;
  gt(value: Operand<Value, Root>): Specification<Root>;
  gte(value: Operand<Value, Root>): Specification<Root>;
}

interface Digits<Root> {
  /** Compares exactly, as a number, a property that is a number's text or prints as one. */
  asNumber(): Comparable<string | number | bigint, Root>;
}

export interface TextOptions {
  readonly ignoreCase?: boolean;
}

interface TextField<Value, Root> extends Comparable<Value, Root> {
  eq(value: Operand<Value, Root> | null, options?: TextOptions): Specification<Root>;
  contains(text: string, options?: TextOptions): Specification<Root>;
  startsWith(text: string, options?: TextOptions): Specification<Root>;
  endsWith(text: string, options?: TextOptions): Specification<Root>;
}

interface Collection<Item, Root> {
  /** With no criteria: the collection is not empty. */
  some(criteria?: Criteria<Item>): Specification<Root>;
  none(criteria?: Criteria<Item>): Specification<Root>;
  /** True of an empty collection. */
  every(criteria: Criteria<Item>): Specification<Root>;
}

/** The dotted paths to the single values in `T`, three levels deep. */
type Path<T, Above extends unknown[] = []> =
  PublicPath<T, Above> | PublicPath<PrivateFieldsOf<T>, Above>;

type PublicPath<T, Above extends unknown[]> = Above['length'] extends 3
  ? never
  : {
      [Name in keyof T & string]: Held<T[Name]> extends
        readonly unknown[] | ((...args: never[]) => unknown)
        ? never
        : Held<T[Name]> extends Scalar
          ? Name
          : Name | `${Name}.${Path<Held<T[Name]>, [...Above, Name]>}`;
    }[keyof T & string];

/** Sort fields, the most significant first: `{ placedAt: 'desc', id: 'asc' }`. */
export type OrderBy<T> = { readonly [Name in Path<T>]?: 'asc' | 'desc' };
