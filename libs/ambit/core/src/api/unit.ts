import type { Included, IncludePath } from 'ambit-uow/domain';
import type { MergeData, MergeRules, UniqueValues } from './plain-data.js';
import type { Participant, ResourceScope } from './resource.js';
import type { SetWrites } from './set-writes.js';

/** A class, whatever its constructor takes and even if that is private. */
export type Class<T extends object = object> = { readonly prototype: T; readonly name: string };

/** One row that the next flush would write. */
export interface Change {
  readonly kind: 'insert' | 'update' | 'delete';
  /** The class name of the root or child. */
  readonly type: string;
  readonly entity: object;
  /** The root that it belongs to. */
  readonly aggregate: object;
  /** The properties that differ, by path. Empty for a root whose only change is in a child. */
  readonly fields: Readonly<Record<string, { readonly from: unknown; readonly to: unknown }>>;
}

/** Direct access to one database, inside the scope's transaction. */
export interface DatabaseAccess {
  /**
   * Flushes, runs SQL with `$1`, `$2`… bound to `values`, and gives its rows.
   *
   * @example
   * ```ts
   * const rows = await uow.sql<{ id: number }>('select id from orders where status = $1', ['open']);
   * ```
   */
  sql<Row = Record<string, unknown>>(text: string, values?: readonly unknown[]): Promise<Row[]>;
}

/** What a scope can ask of its unit of work. A read scope allows `sql`, `fromSql`, `manager` and resources. */
export interface Unit extends DatabaseAccess, ResourceScope, SetWrites {
  /**
   * Writes the pending changes now. They still commit or roll back with the unit.
   *
   * @example
   * ```ts
   * orders.add(order);
   * await uow.flush();
   * console.log(order.id);
   * ```
   */
  flush(): Promise<void>;
  /**
   * Reloads a tracked aggregate in place, dropping its unflushed edits.
   *
   * @example
   * ```ts
   * await uow.sql('call reprice($1)', [order.id]);
   * await uow.refresh(order);
   * ```
   */
  refresh(aggregate: object): Promise<void>;
  /**
   * Loads relations of tracked aggregates in one round trip, and gives the same objects back.
   *
   * @example
   * ```ts
   * await uow.load(late, ['customer', 'lines.product']);
   * ```
   */
  load<T extends object, Path extends string>(
    aggregates: readonly T[],
    paths: readonly IncludePath<T, Path>[],
  ): Promise<Included<T, Path>[]>;
  load<T extends object, Path extends string>(
    aggregate: T,
    paths: readonly IncludePath<T, Path>[],
  ): Promise<Included<T, Path>>;
  /**
   * Stops tracking every aggregate, or those of one class. Their unflushed edits are dropped.
   *
   * @example
   * ```ts
   * for (const batch of batches) {
   *   for (const order of batch) orders.add(order);
   *   await uow.flush();
   *   uow.clear();
   * }
   * ```
   */
  clear(type?: Class): void;
  /**
   * Tracks an aggregate that an earlier unit loaded, with the version that it had then.
   *
   * @example
   * ```ts
   * const order = await ambit.run(() => orders.get(id));
   * await ambit.run((uow) => {
   *   uow.attach(order);
   *   order.cancel();
   * });
   * ```
   */
  attach(aggregate: object): void;
  /** Stops tracking one aggregate. Its unflushed edits stay on the object, for a later `attach`. */
  detach(aggregate: object): void;
  /** What a flush would write now. */
  changes(): Change[];
  /**
   * Runs after the commit, outside any scope. A failure is reported and changes no outcome.
   *
   * @example
   * ```ts
   * uow.afterCommit(() => mailer.confirm(order.id));
   * ```
   */
  afterCommit(hook: () => unknown): void;
  /** Runs after the unit has rolled back, outside any scope. */
  afterRollback(hook: (error: unknown) => unknown): void;
  /** Raises an event, on an aggregate's behalf if one is given. Nobody hears of it if the unit rolls back. */
  publish(event: object, aggregate?: object): void;
  /** Makes something that is not PostgreSQL commit or roll back with the unit. Once is enough. */
  enlist(participant: Participant): void;
  /**
   * Runs `work` with these filters off. Units that it starts keep them.
   *
   * @example
   * ```ts
   * const order = await uow.withoutFilters(['softDelete'], () => orders.get(id));
   * ```
   */
  withoutFilters<T>(names: readonly string[], work: () => T | Promise<T>): Promise<T>;
  /**
   * Waits for a named lock, and holds it until the unit ends. Loads after it see what its last
   * holder committed. Each tenant has its own names. It needs read-committed isolation.
   *
   * @example
   * ```ts
   * await uow.lock(`room:${room}`);
   * if (!(await bookings.exists(overlapping(room, from, to)))) bookings.add(booking);
   * ```
   */
  lock(name: string): Promise<void>;
  /**
   * Applies plain data to the stored aggregate that has its key, children too, or else adds one.
   * A version in the data is the expected version. With `rules`, any other change is refused.
   *
   * @example
   * ```ts
   * const order = await uow.merge(Order, JSON.parse(body), { note: true, lines: true });
   * ```
   */
  merge<T extends object>(
    type: Class<T>,
    data: NoInfer<MergeData<T>>,
    rules?: NoInfer<MergeRules<T>>,
  ): Promise<T>;
  /**
   * Gives the aggregate that has these unique values, or else adds `create()` and writes it at once.
   * Units that race for the values all get the one row.
   *
   * @example
   * ```ts
   * const customer = await uow.getOrAdd(Customer, { email }, () => new Customer(email));
   * ```
   */
  getOrAdd<T extends object>(
    type: Class<T>,
    fields: NoInfer<UniqueValues<T>>,
    create: () => NoInfer<T> | Promise<NoInfer<T>>,
  ): Promise<T>;
  /**
   * Flushes, runs a query or a call whose rows have the class's key, and gives the whole aggregate
   * for each row, in their order. Those that the filters hide are left out.
   *
   * @example
   * ```ts
   * const overdue = await uow.fromSql(Order, 'select id from overdue_orders($1)', [today]);
   * ```
   */
  fromSql<T extends object>(
    type: Class<T>,
    text: string,
    values?: readonly unknown[],
  ): Promise<T[]>;
  /** `sql` and `manager` of a named database. The unit's own are those of the first. */
  database(name: string): DatabaseAccess;
}

/** A unit that its caller owns, for a conversation of several steps. */
export interface OpenUnit extends AsyncDisposable {
  /** Runs one step. A step that throws dooms the unit. */
  run<T>(work: (uow: Unit) => T | Promise<T>): Promise<T>;
  commit(): Promise<void>;
  /** Ends the unit and writes nothing. After the end it does nothing. */
  rollback(): Promise<void>;
}

/** A TypeORM `EntitySchema`. */
export interface NamedSchema {
  readonly options: { readonly name: string; readonly target?: unknown };
}
