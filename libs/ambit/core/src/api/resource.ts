import type { User } from './request.js';

/** How to make something that lives as long as a scope. This object is its identity. */
export interface ResourceDefinition<T, Key = void> {
  /** What errors call it. */
  readonly name?: string;
  /**
   * - `request`, the default: one for the request scope, or for the unit where there is none.
   * - `unit`: one for each unit, and so for each attempt of a retry.
   */
  readonly lifetime?: 'request' | 'unit';
  create(scope: ResourceScope, key: Key): T;
  /** Default: the instance's `Symbol.asyncDispose` or `Symbol.dispose`, if it has one. */
  dispose?(instance: Awaited<T>, key: Key): unknown;
}

/** A definition, or just its `create` function. */
export type Resource<T, Key = void> =
  ResourceDefinition<T, Key> | ((scope: ResourceScope, key: Key) => T);

/** What a request and a unit have in common. */
export interface ResourceScope {
  readonly tenant: string | undefined;
  readonly user: User | undefined;
  /** This scope's instance, made on first use. It is a promise if `create` is async. */
  use<T>(resource: Resource<T>): T;
  /** This scope's instance for one key, such as a pool's client for one host. */
  use<T, Key>(resource: Resource<T, Key>, key: Key): T;
  /** Makes `use` give an instance of the caller's, which is never disposed of. */
  provide<T>(resource: Resource<T>, instance: T): void;
}

/** Stands for the current scope's instance. For an async resource it has the methods, made async. */
export type Handle<T> =
  T extends PromiseLike<infer Instance>
    ? {
        readonly [
          Name in keyof Instance as Instance[Name] extends (...args: never[]) => unknown
            ? Name
            : never
        ]: Instance[Name] extends (...args: infer Args) => infer Result
          ? (...args: Args) => Promise<Awaited<Result>>
          : never;
      }
    : T;

/** Something that is not PostgreSQL, and that commits or rolls back with a unit. */
export interface Participant {
  /** Runs before the database commits. Do here all that can fail: a throw rolls the unit back. */
  prepare?(signal: AbortSignal): unknown;
  /** Runs after the database has committed. A failure is reported and changes no outcome. */
  commit?(): unknown;
  /** Runs after a rollback, whether or not `prepare` has run. */
  rollback?(error: unknown): unknown;
}
