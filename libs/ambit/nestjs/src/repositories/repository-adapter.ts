/* eslint-disable @typescript-eslint/no-unused-vars -- Overloads need equal type parameters, or a fake's arrow functions lose their argument types. */
import type { Ambit, Class, Mapper } from 'ambit-uow';
import {
  Repository,
  type Criteria,
  type GetOptions,
  type Id,
  type Included,
  type IncludeOptions,
  type LoadOptions,
  type MatchOptions,
} from 'ambit-uow/domain';

/**
 * The generic repository as a base class, for an adapter that adds methods or overrides some.
 *
 * @example
 * ```ts
 * class StoredOrders extends RepositoryAdapter<Order, number> implements Orders {
 *   constructor(@InjectAmbit() ambit: Ambit) {
 *     super(ambit, Order);
 *   }
 *
 *   unshipped(): Promise<Order[]> {
 *     return this.matching((order) => order.shippedAt.isNull());
 *   }
 * }
 * ```
 */
export abstract class RepositoryAdapter<T extends object, Key extends Id = Id> extends Repository<
  T,
  Key
> {
  readonly #generic: Repository<T, Key>;

  protected readonly ambit: Ambit;

  protected constructor(ambit: Ambit, aggregate: Class<T>);
  /** For domain objects that a mapper makes from an entity. */
  protected constructor(ambit: Ambit, entity: Class, mapper: Mapper<T, object>);
  protected constructor(ambit: Ambit, type: Class, mapper?: Mapper<T, object>) {
    super();
    this.ambit = ambit;
    this.#generic = mapper
      ? ambit.repository<T, object, Key>(type, mapper)
      : ambit.repository<T, Key>(type as Class<T>);
  }

  get<Path extends string = never>(
    id: Key,
    options: GetOptions & IncludeOptions<T, Path>,
  ): Promise<Included<T, Path>>;
  get<_Path extends string = never>(id: Key, options?: GetOptions): Promise<T>;
  get(id: Key, options?: GetOptions): Promise<T> {
    return this.#generic.get(id, options);
  }

  find<Path extends string = never>(
    id: Key,
    options: GetOptions & IncludeOptions<T, Path>,
  ): Promise<Included<T, Path> | undefined>;
  find<_Path extends string = never>(id: Key, options?: GetOptions): Promise<T | undefined>;
  find(id: Key, options?: GetOptions): Promise<T | undefined> {
    return this.#generic.find(id, options);
  }

  getMany<Path extends string = never>(
    ids: readonly Key[],
    options: LoadOptions & IncludeOptions<T, Path>,
  ): Promise<Included<T, Path>[]>;
  getMany<_Path extends string = never>(ids: readonly Key[], options?: LoadOptions): Promise<T[]>;
  getMany(ids: readonly Key[], options?: LoadOptions): Promise<T[]> {
    return this.#generic.getMany(ids, options);
  }

  findMany<Path extends string = never>(
    ids: readonly Key[],
    options: LoadOptions & IncludeOptions<T, Path>,
  ): Promise<Included<T, Path>[]>;
  findMany<_Path extends string = never>(ids: readonly Key[], options?: LoadOptions): Promise<T[]>;
  findMany(ids: readonly Key[], options?: LoadOptions): Promise<T[]> {
    return this.#generic.findMany(ids, options);
  }

  matching<Path extends string = never>(
    criteria: Criteria<T>,
    options: MatchOptions<T> & IncludeOptions<T, Path>,
  ): Promise<Included<T, Path>[]>;
  matching<_Path extends string = never>(
    criteria: Criteria<T>,
    options?: MatchOptions<T>,
  ): Promise<T[]>;
  matching(criteria: Criteria<T>, options?: MatchOptions<T>): Promise<T[]> {
    return this.#generic.matching(criteria, options);
  }

  count(...criteria: [Criteria<T>] | []): Promise<number> {
    return this.#generic.count(...criteria);
  }

  exists(...criteria: [Criteria<T>] | []): Promise<boolean> {
    return this.#generic.exists(...criteria);
  }

  add(aggregate: T): void {
    this.#generic.add(aggregate);
  }

  remove(aggregate: T): void {
    this.#generic.remove(aggregate);
  }

  nextId(): Promise<Key> {
    return this.#generic.nextId();
  }
}
