import type { Id } from 'ambit-uow/domain';
import type { Ambit } from '../../api/ambit.js';
import type { Lookup } from '../../api/cache.js';
import { AmbitError } from '../../base/ambit-error.js';
import { noScope } from '../../base/scope-errors.js';
import { show } from '../../base/show.js';
import { FrozenLoader } from '../../engine/load/frozen-loader.js';
import { ambientScope } from '../../engine/unit/ambient.js';
import type { Context } from '../../engine/unit/context.js';
import { isFilterOff } from '../../engine/unit/filters-off.js';
import type { Scope } from '../../engine/unit/scope.js';
import { identityOf, joinKey, keyOfId } from '../../model/identity.js';
import type { EntityModel } from '../../model/model.js';
import type { Predicate } from '../../model/predicate.js';
import type { Loaded } from '../../port/store.js';
import { bindOrder } from '../../query/bind.js';
import { isKindOf, rowMatcher } from '../../query/evaluate.js';
import { invalidQuery } from '../../query/invalid-query.js';
import { hasPending } from '../../query/pending.js';
import { SOFT_DELETE } from '../filters/filters.js';
import { TENANT, type Tenants } from '../filters/tenants.js';
import type { Caches } from './caches.js';
import type { Copy, TableCache } from './table-cache.js';

/** Reads one cached class. It finds its scope anew at each call. */
export class AmbientLookup<T extends object, Key extends Id> implements Lookup<T, Key> {
  private readonly table: TableCache;

  constructor(
    private readonly ambit: Ambit,
    private readonly caches: Caches,
    private readonly tenants: Tenants,
    private readonly model: EntityModel,
  ) {
    this.table = caches.of(model);
  }

  async get(id: Key): Promise<Readonly<T>> {
    const aggregate = await this.find(id);
    if (aggregate) return aggregate;
    const { name } = this.model;
    throw new AmbitError('NOT_FOUND', `There is no ${name} ${show(id)}.`, { aggregate: name, id });
  }

  async find(id: Key): Promise<Readonly<T> | undefined> {
    const { model } = this;
    const key = keyOfId(model, id);
    const [found] = await this.build((copy) => [copy.get(joinKey(key)) ?? []].flat());
    if (found || !model.key.some((field) => model.fields[field]?.nondeterministic)) return found;
    // Only the server can tell whether this is another spelling of a stored key.
    const scope = ambientScope(this.ambit) as Scope;
    return (await new FrozenLoader(scope.context).load(scope, model, [key]))[0] as T | undefined;
  }

  all(): Promise<Readonly<T>[]> {
    return this.build((copy) => [...copy.values()]);
  }

  private async build(pick: (copy: Copy) => Loaded[]): Promise<T[]> {
    const { model } = this;
    const scope = ambientScope(this.ambit);
    if (!scope) throw noScope(`look up ${model.name}`);
    const { context } = scope;
    context.admit(scope);
    const filters = context.filterOf(model);
    const visible = filters ? rowMatcher(model, filters) : (): boolean => true;
    const cached = this.seesCommitted(context) ? this.table.get(context.tenant) : undefined;
    const found = pick(
      cached ?? (await context.readingFlushed(scope, () => this.load(scope), [model])),
    );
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
    const replica = context.readSettings?.replica;
    return table.get(slot) ?? (session.pinned || replica ? read() : table.fill(slot, read));
  }

  private builtInFilters(context: Context): Predicate {
    const { tenants } = this;
    const { deleteDate: field } = this.model;
    const parts: Predicate[] = [];
    if (field !== undefined && !isFilterOff(context, SOFT_DELETE))
      parts.push({ kind: 'null', field });
    if (tenants.covers(this.model) && !isFilterOff(context, TENANT)) {
      parts.push(tenants.predicate(context, this.model));
    }
    return { kind: 'and', parts };
  }

  /** Whether this scope should see the latest committed rows, under the built-in filters. */
  private seesCommitted(context: Context): boolean {
    if (isFilterOff(context, SOFT_DELETE) || isFilterOff(context, TENANT)) return false;
    const { unit } = context;
    if (!unit) return !context.readSettings?.snapshot;
    const { settings, tracker } = unit;
    return (
      settings.isolation === 'read-committed' &&
      // A lock's last holder lets go of it before any copy hears of its commit.
      !unit.usesNamedLocks &&
      !this.caches.hasWritten(unit, this.model) &&
      !hasPending(tracker, [this.model])
    );
  }
}
