import type { Ambit, Class, Mapper } from 'ambit-uow';
import {
  Repository,
  type Criteria,
  type GetOptions,
  type Id,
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

  get(id: Key, options?: GetOptions): Promise<T> {
    return this.#generic.get(id, options);
  }

  find(id: Key, options?: GetOptions): Promise<T | undefined> {
    return this.#generic.find(id, options);
  }

  getMany(ids: readonly Key[], options?: LoadOptions): Promise<T[]> {
    return this.#generic.getMany(ids, options);
  }

  findMany(ids: readonly Key[], options?: LoadOptions): Promise<T[]> {
    return this.#generic.findMany(ids, options);
  }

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
