import { AsyncResource } from 'node:async_hooks';
import type { Class } from '../../api/unit.js';
import { AmbitError } from '../../base/ambit-error.js';
import { noScope } from '../../base/scope-errors.js';
import type { EntityModel } from '../../model/model.js';
import type { Predicate } from '../../model/predicate.js';
import type { Cells, Cursor, Session, Store } from '../../port/store.js';
import { invalidQuery } from '../../query/invalid-query.js';
import { ambientScope } from '../unit/ambient.js';
import type { Scope } from '../unit/scope.js';

/** A query's text, and the models that it reads: `undefined` if it has SQL of the user's own. */
export interface Query {
  readonly text: string;
  readonly values: readonly unknown[];
  readonly models: readonly EntityModel[] | undefined;
}

/** What a projection needs of the ambient scope. */
export class QueryHost {
  readonly model: EntityModel;
  private readonly scope: Scope;
  private readonly store: Store;

  constructor(type: Class) {
    const scope = ambientScope();
    if (!scope) throw noScope('run a projection');
    scope.context.admit(scope);
    this.scope = scope;
    this.model = this.mapped(type);
    this.store = scope.context.registry.storeOf(this.model);
  }

  /** The model of a root or a child in the same database. */
  modelOf(type: Class): EntityModel {
    const model = this.mapped(type);
    if (this.scope.context.registry.storeOf(model) === this.store) return model;
    throw invalidQuery(
      `Cannot join ${model.name}: it is not in the database of ${this.model.name}.`,
    );
  }

  filtersOf(root: EntityModel): Predicate | undefined {
    return this.scope.context.filterOf(root);
  }

  async rows<Row>(query: Query, build: (cells: Cells) => Row): Promise<Row[]> {
    const { scope } = this;
    const session = this.session();
    const rows: Row[] = [];
    const failures: unknown[] = [];
    // Rows arrive on the socket's stack, where a throw would end the process and no scope is ambient.
    const caller = new AsyncResource('ambit.projection');
    const each = (cells: Cells): void => {
      try {
        if (failures.length === 0) rows.push(caller.runInAsyncScope(build, undefined, cells));
      } catch (error) {
        failures.push(error);
      }
    };
    await this.inTurn(query.models, () =>
      session.read(query, scope.context.kind !== 'write', each),
    );
    if (failures.length > 0) throw failures[0];
    return rows;
  }

  async *batches(query: Query, size: number): AsyncGenerator<readonly Cells[], void> {
    const session = this.session();
    const cursor: Cursor = await this.inTurn(query.models, () =>
      session.openCursor(query.text, query.values),
    );
    try {
      for (let more = true; more;) {
        const rows = await this.inTurn([], () => cursor.next(size));
        more = rows.length === size;
        yield rows;
      }
    } finally {
      try {
        await this.inTurn([], () => cursor.close());
      } catch {
        // The scope has ended or failed, and its end closes the cursor.
      }
    }
  }

  private inTurn<T>(models: Query['models'], task: () => Promise<T>): Promise<T> {
    return this.scope.context.readingFlushed(this.scope, task, models);
  }

  private session(): Session & Required<Pick<Session, 'read'>> {
    const session = this.scope.context.sessions.of(this.store);
    if (session.read) return session as Session & Required<Pick<Session, 'read'>>;
    const message = 'A projection needs SQL, which this store lacks. Test it on `embedded()`.';
    throw new AmbitError('UNSUPPORTED_SQL', message);
  }

  private mapped(type: Class): EntityModel {
    const { registry } = this.scope.context;
    for (const { models } of registry.stores) {
      const model = models.find((other) => other.type.prototype === type?.prototype);
      if (model) return model;
    }
    return registry.rootModel(type);
  }
}
