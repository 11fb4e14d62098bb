import type { Lock } from 'ambit-uow/domain';
import type { Database } from '../api/database.js';
import type { Isolation } from '../api/options.js';
import type { TimelineDetail } from '../api/timeline.js';
import type { AmbitError } from '../base/ambit-error.js';
import type { Interrupt } from '../base/interrupt.js';
import type { EntityModel, Owned, Row, Stored } from '../model/model.js';
import type { Predicate, Selection } from '../model/predicate.js';
import type { RelationJoin } from '../model/relation.js';
import type { NamedLock } from './named-lock.js';
import type { SetLog, SetWrite, SetWritten } from './set-write.js';
import type { UniqueKey } from './unique-key.js';
import type { SharedSession } from './shared-session.js';

/** What a `Database` is on the inside. */
export interface StoreFactory extends Database {
  open(warn: (warning: AmbitError) => void): Promise<Store>;
}

/** The port that a database implements. */
export interface Store {
  readonly models: readonly EntityModel[];
  readonly listeners?: Listeners;
  /** Takes no connection until the session needs one. */
  session(options: SessionOptions): Session;
  /** Opens the session of a group. A store on which each unit needs its own transaction lacks it. */
  readonly sharedSession?: ((options: SessionOptions) => SharedSession) | undefined;
  /** The unique keys of a model's table, as far as they are known without asking the database. */
  uniqueKeys(model: EntityModel): readonly UniqueKey[];
  /** The object behind `uow.manager`. */
  manager(host: ManagerHost): unknown;
  /** Runs one statement outside any transaction. A store that has no SQL lacks it. */
  execute?(statement: SqlStatement, tenant?: string): Promise<QueryResult>;
  /** Whether each tenant has a database of its own. */
  readonly perTenant?: boolean;
  /** Whether the database itself keeps each tenant to its rows. */
  readonly securesRows?: boolean;
  /** The models whose tables a statement from the manager names. */
  modelsIn?(text: string): EntityModel[];
  /** How other processes are told of a change. A store that no other process can open lacks it. */
  readonly broadcast?: Broadcast | undefined;
  close(): Promise<void>;
}

export interface Broadcast {
  send(message: string): Promise<void>;
  /** Hears the others, and `undefined` when messages may be lost. Gives the function that stops it. */
  listen(hear: (message: string | undefined) => void): Promise<() => Promise<void>>;
}

export interface SessionOptions {
  readonly readOnly: boolean;
  readonly isolation: Isolation;
  readonly lockTimeout: number | undefined;
  readonly interrupt: Interrupt;
  /** Roots to lock before anything is read. */
  readonly lockFirst: readonly RootRow[];
  /** The sessions of enclosing scopes, which cannot end before this one does. */
  enclosing(): Session[];
  /** The ambient tenant, for row-level security and for a database per tenant. */
  tenant?(): string | undefined;
  /** Sends a read-only session to a replica: any, or one that has every commit so far. */
  readonly replica?: 'any' | 'caught-up' | undefined;
  /** Absent when nobody listens. */
  readonly observer?: SessionObserver | undefined;
}

export interface SessionObserver {
  roundTrip(trip: RoundTrip): void;
  /** The session had to wait this long for a connection. */
  poolWait(ms: number): void;
}

export interface RoundTrip {
  readonly statements: readonly SqlStatement[];
  readonly ms: number;
  readonly error: unknown;
  /** With an error: the index of its statement, and the code that Ambit gives it. */
  readonly failed?: { readonly at: number; readonly code: string } | undefined;
  readonly server?: Extract<TimelineDetail, { type: 'round-trip' }>['server'];
}

export interface SqlStatement {
  readonly text: string;
  readonly values?: readonly unknown[];
}

/** One scope's conversation with a store. Calls never overlap. */
export interface Session {
  /** Whether it holds a connection, in an open transaction. */
  readonly pinned: boolean;
  /** For each request, what each of its keys found. */
  load(requests: readonly LoadRequest[]): Promise<(Loaded | undefined)[][]>;
  /** The aggregates that a selection finds, in its order. */
  select(selection: Selection & Pick<LoadRequest, 'include'>): Promise<Loaded[]>;
  /** How many it finds, up to its limit. */
  count(selection: Selection): Promise<number>;
  /**
   * Runs a select, which like a load pins nothing. `each` gets a row as it arrives, while the
   * server works on the next, and must not throw. A store that has no SQL lacks it.
   */
  read?(statement: SqlStatement, readOnly: boolean, each: (cells: Cells) => void): Promise<void>;
  generateKeys(requests: readonly KeyRequest[]): Promise<string[][]>;
  /** Runs the application's SQL. `effects` is absent if it plainly only reads. */
  query(
    text: string,
    values: readonly unknown[],
    watches: (() => readonly Watch[]) | 'read-only',
    keysOf?: EntityModel,
  ): Promise<{ readonly result: QueryResult; readonly effects: readonly SideEffect[] | undefined }>;
  /** Runs a query in a cursor. Its failure dooms nothing. The session's end closes the cursor. */
  openCursor(text: string, values: readonly unknown[]): Promise<Cursor>;
  write(
    changes: ChangeSet,
    watches: readonly Watch[],
  ): Promise<{ readonly written: readonly Written[]; readonly effects: readonly SideEffect[] }>;
  /** Waits for a named lock, which the transaction or its savepoint then holds. */
  lock(lock: NamedLock): Promise<void>;
  writeSet(
    write: SetWrite,
    watches: readonly Watch[],
    log: SetLog | undefined,
  ): Promise<SetWritten & { readonly effects: readonly SideEffect[] }>;
  /** Reads the catalog again, and throws if it lacks the model's table. A store that has none lacks it. */
  rereadCatalog?(model: EntityModel): Promise<void>;
  hasWritten(): Promise<boolean>;
  savepoint(): void;
  releaseSavepoint(): void;
  rollbackToSavepoint(): Promise<void>;
  /** Writes the last changes and commits. */
  commit(changes: ChangeSet | undefined): Promise<readonly Written[]>;
  /** As `commit`, but leaves a prepared transaction of that name. */
  prepare?(changes: ChangeSet | undefined, name: string): Promise<readonly Written[]>;
  /** Rolls back whatever is open and frees the connection. It never fails. */
  end(): Promise<void>;
}

/** A row of a select, as text. */
export type Cells = readonly Stored[];

/** Each call counts as a call of its session. */
export interface Cursor {
  /** Fewer rows than asked for means that there are no more. */
  next(count: number): Promise<readonly Cells[]>;
  /** Frees the connection, if only cursors held it. */
  close(): Promise<void>;
}

export interface LoadRequest {
  /** The base of a family. */
  readonly model: EntityModel;
  readonly keys: readonly (readonly string[])[];
  readonly lock: Exclude<Lock, 'optimistic'> | undefined;
  /** The filters, soft delete among them. A root that fails them is absent, and is not locked. */
  readonly where?: Predicate | undefined;
  /** With this there may be no keys. */
  readonly include?: Including | undefined;
}

/** What to read in the same round trip as some aggregates. None of it is locked. */
export interface Including {
  readonly includes: readonly Include[];
  /** Called for each include, at any depth, before the read resolves. */
  take(found: Included): void;
}

/** A relation to follow, from every row of its holder's table in the aggregates above it. */
export interface Include {
  readonly join: RelationJoin;
  /** The filters on the roots of the aggregates that it leads to. */
  readonly where: Predicate | undefined;
  /** Values of the join's own fields to start from instead. */
  readonly from?: readonly (readonly string[])[];
  readonly below: readonly Include[];
}

export interface Included {
  readonly join: RelationJoin;
  /** In the targets' order: the own values, and then the key of a target, if there is one. */
  readonly pairs: readonly Readonly<Row>[];
  /** The aggregates that have those targets, and pass the filters. */
  readonly aggregates: readonly Loaded[];
}

/**
 * An entity as read. `children` and `links` follow the order of the model's relations. A
 * soft-deleted child is left out, unless its delete date is that of its root.
 */
export interface Loaded {
  readonly model: EntityModel;
  readonly row: Row;
  readonly children: Loaded[][];
  readonly links: Row[][];
}

export interface KeyRequest {
  readonly model: EntityModel;
  readonly field: number;
  readonly count: number;
}

export interface QueryResult {
  readonly command: string;
  readonly rowCount: number | null;
  readonly rows: Record<string, unknown>[];
  /** For a query with `keysOf`, in place of its rows: the key of that class in each. */
  readonly keys?: string[][];
}

export interface RootRow {
  readonly model: EntityModel;
  readonly row: Row;
}

/** A stored root that must still be at the version in `row`. */
export interface RootCheck extends RootRow {
  readonly intent: 'read' | 'update' | 'delete';
  /** This transaction already holds the row's write lock. */
  readonly held: boolean;
}

export interface RowWrite {
  readonly kind: 'insert' | 'update' | 'delete' | 'soft-delete';
  readonly model: EntityModel;
  /** For a junction row, the entity that has the links. */
  readonly entity: object;
  readonly aggregate: object;
  /** Set for a child that was in another aggregate. */
  readonly movedFrom?: object | undefined;
  /** Set for a junction row. */
  readonly link?: string;
  /** Empty for an insert. */
  readonly before: Row;
  /** What to write. A store leaves it as it is, and gives what it chose as `Written`. */
  readonly after: Row;
  readonly changed: readonly number[];
  /** Lets the insert of a child take over a stored row that has its key and that no load shows. */
  readonly reclaim?: Reclaim | undefined;
}

/**
 * The rows that an insert may take over. One that was soft-deleted under the same owner always
 * qualifies. The fields that the insert leaves undefined keep their stored values.
 */
export interface Reclaim {
  readonly via: Owned;
  /** Also a row that has no owner. */
  readonly adopts: boolean;
  /** Also a live row under the same owner, whose own row is being taken over. */
  readonly withOwner: boolean;
  /** The object was loaded from that row, so it may have been soft-deleted under any owner. */
  readonly wasThisRow: boolean;
}

export interface ChangeSet {
  readonly checks: readonly RootCheck[];
  readonly writes: readonly RowWrite[];
  /** Sent in the same round trip, ahead of the checks. */
  readonly first?: readonly SqlStatement[];
  /** Sent in the same round trip, after the writes. */
  readonly last?: readonly SqlStatement[];
}

/** What became of a write. A store gives one for each, in their order. */
export interface Written {
  /** The row as it is stored, as far as the store knows. */
  readonly row: Readonly<Row>;
  /** The fields whose values the store chose. */
  readonly generated: readonly number[];
}

/** A family whose aggregates the unit tracks while a statement runs. */
export interface Watch {
  readonly model: EntityModel;
  /** Its stored roots whose write lock the transaction does not hold. */
  readonly unlocked: readonly Readonly<Row>[];
}

/** Raw SQL, a trigger or a foreign key's action has changed rows of a watched family. */
export interface SideEffect {
  readonly model: EntityModel;
  /** Whether any aggregate may have changed, as through a child, and not only those that are locked. */
  readonly everywhere: boolean;
  /** The indexes in `unlocked` of the roots that it changed or removed, straight from that version. */
  readonly locked: readonly number[];
}

export interface ManagerHost {
  /** Absent if the manager serves whichever scope is ambient. */
  session?(): Session;
  query(text: string, values: readonly unknown[]): Promise<QueryResult>;
  nested<T>(work: () => Promise<T>, isolation: string | undefined): Promise<T>;
}

/** The mapping's own callbacks, such as TypeORM's listeners and subscribers. */
export interface Listeners {
  hears(moment: 'before' | 'after', write: RowWrite): boolean;
  notify(moment: 'before' | 'after', write: RowWrite, manager: unknown): Promise<void>;
  hearsLoad(model: EntityModel): boolean;
  notifyLoad(model: EntityModel, entity: object, manager: unknown): Promise<void>;
}

export type WrittenByStore = ReadonlyMap<Store, readonly Written[]>;
