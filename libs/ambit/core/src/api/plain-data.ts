import type { StateOf } from 'ambit-uow/domain';

type Method = (...args: never[]) => unknown;

/** The properties of a class that can be mapped. */
type Properties<T> = {
  [Name in keyof StateOf<T> as StateOf<T>[Name] extends Method ? never : Name]: StateOf<T>[Name];
};

/** Values of some properties. Of a reference or an embedded value, a part will do. */
export type UniqueValues<T> = {
  readonly [Name in keyof Properties<T>]?: UniqueValue<Awaited<Properties<T>[Name]>>;
};

type UniqueValue<Value> = Value extends Date | Uint8Array
  ? Value
  : Value extends object
    ? Value | UniqueValues<Value>
    : Value;

/** An aggregate, or a part of one, as an instance, a form or JSON has it. */
export type MergeData<T> = {
  readonly [Name in keyof Properties<T>]?: Sent<Properties<T>[Name]> | undefined;
};

type Sent<Value> =
  Value extends Promise<infer Inner>
    ? Value | Sent<Inner>
    : Value extends Uint8Array
      ? Uint8Array | { readonly type: 'Buffer'; readonly data: readonly number[] }
      : Value extends readonly (infer Item)[]
        ? readonly Sent<Item>[]
        : Value extends Date | number | bigint | boolean
          ? Value | string
          : Value extends object
            ? MergeData<Value> | string | number
            : Value;

/**
 * What a merge may change. `true` allows a property and all in it, an object has the rules of an
 * embedded value or of each child, and a function receives the value in place of an assignment.
 */
export type MergeRules<T> = {
  readonly [Name in keyof Properties<T>]?:
    | true
    | ((value: Exclude<Properties<T>[Name], undefined>, entity: T) => void)
    | InnerRules<NonNullable<Awaited<Properties<T>[Name]>>>;
};

type InnerRules<Value> = Value extends Date | Uint8Array
  ? never
  : Value extends readonly (infer Item)[]
    ? InnerRules<Item>
    : Value extends object
      ? MergeRules<Value>
      : never;
