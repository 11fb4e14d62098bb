/* eslint-disable @typescript-eslint/no-unused-vars -- Overloads need equal type parameters, or a fake's arrow functions lose their argument types. */
import type { Included, IncludeOptions } from './include.js';
import type { Criteria, OrderBy } from './specification/fields.js';

/** A key of one column, or an object with a property for each column of a composite key. */
export type Id = string | number | bigint | object;

/**
 * - `update`, `share`: a row lock on the root, held until the unit ends.
 * - `no-wait`: as `update`, but fails with `LOCKED` instead of waiting.
 * - `skip-locked`: as `update`, but an aggregate that another unit has locked counts as absent.
 * - `optimistic`: no lock now; the commit checks the version even if nothing was edited.
 */
export type Lock = 'update' | 'share' | 'no-wait' | 'skip-locked' | 'optimistic';

export interface LoadOptions {
  readonly lock?: Lock;
}

export interface GetOptions extends LoadOptions {
  /** The version that the caller last saw, such as an `ETag`. Any other is a `CONFLICT`. */
  readonly expectedVersion?: number | bigint | string | Date;
}

export interface MatchOptions<T> extends LoadOptions {
  /** Ties, and results with no order, go by key. */
  readonly orderBy?: OrderBy<T>;
  readonly limit?: number;
  readonly offset?: number;
}

/**
 * The collection of all aggregates of one class. It has no `save`: the ambient unit tracks what it
 * hands out. Extend it to declare a port that doubles as an injection token.
 *
 * @example
 * ```ts
 * abstract class Orders extends Repository<Order, number> {}
 * ```
 */
export abstract class Repository<T extends object, Key extends Id = Id> {
  /** As `get` alone, with the relations in `include` loaded in the same round trip. */
  abstract get<Path extends string = never>(
    id: Key,
    options: GetOptions & IncludeOptions<T, Path>,
  ): Promise<Included<T, Path>>;
  /**
   * The aggregate with this id, or a `NOT_FOUND` error.
   *
   * @example
   * ```ts
   * const order = await orders.get(10248, { lock: 'update' });
   * ```
   */
  abstract get<_Path extends string = never>(id: Key, options?: GetOptions): Promise<T>;

  /** As `find` alone, with the relations in `include` loaded in the same round trip. */
  abstract find<Path extends string = never>(
    id: Key,
    options: GetOptions & IncludeOptions<T, Path>,
  ): Promise<Included<T, Path> | undefined>;
  /**
   * The aggregate with this id, or `undefined`.
   *
   * @example
   * ```ts
   * const customer = (await customers.find(id)) ?? guest;
   * ```
   */
  abstract find<_Path extends string = never>(
    id: Key,
    options?: GetOptions,
  ): Promise<T | undefined>;

  /** As `getMany` alone, with the relations in `include` loaded in the same round trip. */
  abstract getMany<Path extends string = never>(
    ids: readonly Key[],
    options: LoadOptions & IncludeOptions<T, Path>,
  ): Promise<Included<T, Path>[]>;
  /**
   * An aggregate for each id, in the order given, or a `NOT_FOUND` error that names the missing.
   * With `skip-locked`, those that are locked or missing are left out instead.
   *
   * @example
   * ```ts
   * const [from, to] = await accounts.getMany([fromId, toId]);
   * ```
   */
  abstract getMany<_Path extends string = never>(
    ids: readonly Key[],
    options?: LoadOptions,
  ): Promise<T[]>;

  /** As `findMany` alone, with the relations in `include` loaded in the same round trip. */
  abstract findMany<Path extends string = never>(
    ids: readonly Key[],
    options: LoadOptions & IncludeOptions<T, Path>,
  ): Promise<Included<T, Path>[]>;
  /** The aggregates that exist among these ids, in the order given. */
  abstract findMany<_Path extends string = never>(
    ids: readonly Key[],
    options?: LoadOptions,
  ): Promise<T[]>;

  /** As `matching` alone, with the relations in `include` loaded in the same round trip. */
  abstract matching<Path extends string = never>(
    criteria: Criteria<T>,
    options: MatchOptions<T> & IncludeOptions<T, Path>,
  ): Promise<Included<T, Path>[]>;
  /**
   * The aggregates that meet the criteria, as this unit has them: its pending changes count.
   *
   * @example
   * ```ts
   * const open = await orders.matching((order) => order.status.eq('placed'), { limit: 20 });
   * ```
   */
  abstract matching<_Path extends string = never>(
    criteria: Criteria<T>,
    options?: MatchOptions<T>,
  ): Promise<T[]>;

  /**
   * How many aggregates `matching` would give, or how many there are. It loads none.
   *
   * @example
   * ```ts
   * const unpaid = await invoices.count((invoice) => invoice.paidAt.isNull());
   * ```
   */
  abstract count(...criteria: [Criteria<T>] | []): Promise<number>;

  /** Whether `count` would be above zero. It does not replace a unique constraint. */
  abstract exists(...criteria: [Criteria<T>] | []): Promise<boolean>;

  /**
   * Tracks a new aggregate. It is inserted when the unit flushes or commits.
   *
   * @example
   * ```ts
   * orders.add(new Order(await orders.nextId(), customerId));
   * ```
   */
  abstract add(aggregate: T): void;

  /**
   * Marks an aggregate, and the children that it owns, for removal.
   *
   * @example
   * ```ts
   * orders.remove(await orders.get(id));
   * ```
   */
  abstract remove(aggregate: T): void;

  /** A fresh key from the generator of the key column. */
  abstract nextId(): Promise<Key>;
}
