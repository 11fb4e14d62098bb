/**
 * The key under which a class declares the types of its private fields, so that mappings,
 * specifications and `orderBy` can name them. The declaration emits no code.
 *
 * @example
 * ```ts
 * class Account {
 *   declare readonly [privateFields]?: { balance: Account['balance'] };
 *   private balance = 0;
 * }
 * ```
 */
export const privateFields: unique symbol = Symbol.for('ambit.privateFields');

export type PrivateFieldsOf<T> = typeof privateFields extends keyof T
  ? NonNullable<T[typeof privateFields]>
  : unknown;

/**
 * The public properties of a class, and the private ones that it declares under `privateFields`.
 *
 * @example
 * ```ts
 * new EntitySchema<StateOf<Account>>({ name: 'Account', target: Account, columns });
 * ```
 */
export type StateOf<T> = Omit<T, typeof privateFields> & PrivateFieldsOf<T>;
