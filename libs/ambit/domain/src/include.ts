declare const TARGET: unique symbol;

/**
 * A reference that shows only its key until it is included. Name the key unless it is `id`.
 *
 * @example
 * ```ts
 * class Order {
 *   customer!: Ref<Customer>;
 *   country!: Ref<Country, 'code'>;
 * }
 * ```
 */
export type Ref<T, Key extends keyof T = Extract<keyof T, 'id'>> = Readonly<Pick<T, Key>> & {
  readonly [TARGET]?: T;
};

/** `Path` if it follows the relations of `T`. Otherwise, what could stand in its place. */
export type IncludePath<T, Path extends string> =
  Path extends Completions<T, Path> ? Path : Completions<T, Path>;

/** The option that loads related entities in the same round trip. */
export interface IncludeOptions<T, Path extends string> {
  /** Dotted paths of relations, such as `'lines.product'`. */
  readonly include: readonly IncludePath<T, Path>[];
}

/** A `T` whose relations along these paths are loaded. */
export type Included<T, Path extends string> = string extends Path
  ? T
  : {
      [Name in Head<Path> & keyof T]-?: Filled<Exclude<T[Name], undefined>, Tail<Path, Name>>;
    } & T;

type Head<Path> = Path extends `${infer Name}.${string}` ? Name : Path;
type Tail<Path, Name> = Path extends `${Name & string}.${infer Rest}` ? Rest : never;

type Filled<Value, Path extends string> = Value extends null
  ? null
  : Value extends Promise<infer Inner>
    ? Promise<Filled<Inner, Path>>
    : Value extends (infer Item)[]
      ? Filled<Item, Path>[]
      : Value extends readonly (infer Item)[]
        ? readonly Filled<Item, Path>[]
        : [Path] extends [never]
          ? Whole<Value>
          : Included<Whole<Value>, Path>;

export type Whole<Value> = Value extends { readonly [TARGET]?: infer T }
  ? typeof TARGET extends keyof Value
    ? T
    : Value
  : Value;

type Item<Value> = Value extends readonly (infer One)[] ? One : Value;
type Target<Value> = Whole<NonNullable<Item<NonNullable<Awaited<Value>>>>>;

type Data =
  string | number | bigint | boolean | Date | Uint8Array | ((...args: never[]) => unknown);

type RelationName<T> = {
  [Name in keyof T & string]: unknown extends T[Name]
    ? Name
    : [Target<T[Name]>] extends [Data]
      ? never
      : Name;
}[keyof T & string];

type Completions<T, Path extends string> = unknown extends T
  ? Path
  : Path extends `${infer Name}.${infer Rest}`
    ? Name extends RelationName<T>
      ? `${Name}.${Completions<Target<T[Name]>, Rest>}`
      : RelationName<T>
    : RelationName<T>;
