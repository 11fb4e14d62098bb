import type { Changes, Criteria } from 'ambit-uow/domain';

type Mapped<T> = { readonly prototype: T; readonly name: string } | Schema;
type Schema = { readonly options: { readonly name: string; readonly target?: unknown } };

export interface UpsertOptions<T> {
  /** The properties of a unique constraint, by which to find the stored rows in place of the key. */
  readonly on?: readonly ((keyof T & string) | `${keyof T & string}.${string}`)[] | undefined;
}

/**
 * Writes any number of rows with one statement. Each call flushes first, obeys the filters, raises
 * versions and brings tracked objects up to date. None raises domain events.
 */
export interface SetWrites {
  /**
   * Changes the aggregate roots that meet the criteria, without loading them. Gives their number.
   *
   * @example
   * ```ts
   * await uow.updateWhere(Order, (order) => order.dueAt.lt(today), { status: 'late' });
   * await uow.updateWhere(
   *   Product,
   *   (product) => product.id.eq('tea'),
   *   (product) => ({ stock: product.stock.plus(5) }),
   * );
   * ```
   */
  updateWhere<T extends object>(
    type: Mapped<T>,
    criteria: Criteria<NoInfer<T>>,
    changes: Changes<NoInfer<T>>,
  ): Promise<number>;
  /**
   * Removes the aggregates that meet the criteria as `remove` would, without loading them. Gives
   * their number.
   *
   * @example
   * ```ts
   * await uow.removeWhere(Cart, (cart) => cart.touchedAt.lt(lastMonth));
   * ```
   */
  removeWhere<T extends object>(type: Mapped<T>, criteria: Criteria<NoInfer<T>>): Promise<number>;
  /**
   * Inserts each object's row, or overwrites the stored one that has its key. Gives their number.
   * The objects are given their rows' keys, and are not tracked.
   *
   * @example
   * ```ts
   * await uow.upsert([new Product('tea', 10), new Product('jam', 4)]);
   * await uow.upsert(customers, { on: ['email'] });
   * ```
   */
  upsert<T extends object>(
    objects: readonly T[] | T,
    options?: UpsertOptions<NoInfer<T>>,
  ): Promise<number>;
}
