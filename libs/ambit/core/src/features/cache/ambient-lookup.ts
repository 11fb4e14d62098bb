import type { Id } from 'ambit-uow/domain';
import { AmbitError } from '../../base/ambit-error.js';
import { noScope } from '../../base/scope-errors.js';
import { SOFT_DELETE } from '../filters/filters.js';
import { hostOf, isLifted } from '../../engine/unit/filters-off.js';
import { TENANT } from '../filters/tenants.js';
import { FrozenLoader } from '../../engine/load/frozen-loader.js';
import { bindOrder } from '../../query/bind.js';
import { isKindOf, rowMatcher } from '../../query/evaluate.js';
import { inReadingTurn } from '../../engine/repository/in-reading-turn.js';
import { invalidQuery } from '../../query/invalid-query.js';
import { hasPending } from '../../query/pending.js';
import type { Context } from '../../engine/unit/context.js';
import type { Reader } from '../../engine/unit/read-context.js';
import type { Runtime } from '../../engine/unit/runtime.js';
import { ambientScope, type Scope } from '../../engine/unit/scope.js';
import { identityOf, joinKey, keyOfId, show } from '../../model/identity.js';
import type { EntityModel } from '../../model/model.js';
import type { Predicate } from '../../model/predicate.js';
import type { Loaded } from '../../port/store.js';
import type { UnitOfWork } from '../../engine/unit/unit-context.js';
import type { Lookup } from '../../api/cache.js';
import type { Copy, TableCache } from './table-cache.js';

/** Reads one cached class. It finds its scope anew at each call. */
export class AmbientLookup<T extends object, Key extends Id> implements Lookup<T, Key> {
  private readonly table: TableCache;

  constructor(
    private readonly runtime: Runtime,
    private readonly model: EntityModel,
  ) {
    this.table = runtime.readSide.caches.of(model);
  }

  async get(id: Key): Promise<Readonly<T>> {
    const aggregate = await this.find(id);
    if (aggregate) return aggregate;
    const { name } = this.model;
    throw new AmbitError('NOT_FOUND', `There is no ${name} ${show(id)}.`, { aggregate: name, id });
  }

  async find(id: Key): Promise<Readonly<T> | undefined> {
    const identity = joinKey(keyOfId(this.model, id));
    return (await this.build((copy) => [copy.get(identity) ?? []].flat()))[0];
  }

  all(): Promise<Readonly<T>[]> {
    return this.build((copy) => [...copy.values()]);
  }

  private async build(pick: (copy: Copy) => Loaded[]): Promise<T[]> {
    const { model, runtime } = this;
    const scope = ambientScope(runtime.ambit);
    if (!scope) throw noScope(`look up ${model.name}`);
    const { context } = scope;
    context.admit(scope);
    const filters = runtime.readSide.filters.of(context, model);
    const visible = filters ? rowMatcher(model, filters) : (): boolean => true;
    const cached = this.seesCommitted(context) ? this.table.get(context.tenant) : undefined;
    const found = pick(cached ?? (await inReadingTurn(scope, [model], () => this.load(scope))));
    const wanted = found.filter((loaded) => isKindOf(loaded.model, model) && visible(loaded));
    return new FrozenLoader(context).build(scope, wanted) as Promise<T[]>;
  }

  private async load({ context }: Scope): Promise<Copy> {
    const { table } = this;
    const model = this.model.family;
    const session = context.sessions.of(context.registry.storeOf(model));
    const read = async (): Promise<Copy> => {
      const rows = await session.select({
        model,
        where: this.builtInFilters(context),
        except: [],
        order: bindOrder(model, {}),
        limit: table.maxRows + 1,
        offset: 0,
        lock: undefined,
      });
      if (rows.length <= table.maxRows) {
        return new Map(rows.map((loaded) => [identityOf(model, loaded.row), loaded]));
      }
      throw invalidQuery(
        `${model.name} has over ${table.maxRows} rows to cache. Raise \`maxRows\`, or use its repository.`,
      );
    };
    if (!this.seesCommitted(context)) return read();
    // With a database for each tenant, even a class with no tenant column differs between them.
    const slot = context.tenant;
    // An open transaction may see rows that will roll back, and a replica may be behind.
    const replica = context.kind !== 'write' && (context as Reader).options.replica;
    return table.get(slot) ?? (session.pinned || replica ? read() : table.fill(slot, read));
  }

  private builtInFilters(context: Context): Predicate {
    const { tenants } = this.runtime.readSide;
    const { deleteDate: field } = this.model;
    const parts: Predicate[] = [];
    if (field !== undefined && !isLifted(context, SOFT_DELETE)) parts.push({ kind: 'null', field });
    if (tenants.covers(this.model) && !isLifted(context, TENANT)) {
      parts.push(tenants.predicate(context, this.model));
    }
    return { kind: 'and', parts };
  }

  /** Whether this scope should see the latest committed rows, under the built-in filters. */
  private seesCommitted(context: Context): boolean {
    if (isLifted(context, SOFT_DELETE) || isLifted(context, TENANT)) return false;
    const host = hostOf(context);
    if (host.kind !== 'write') return !(host as Reader).options.snapshot;
    const { settings, tracker } = host as UnitOfWork;
    return (
      settings.isolation === 'read-committed' &&
      !this.runtime.readSide.caches.hasWritten(host, this.model) &&
      !hasPending(tracker, [this.model])
    );
  }
}
