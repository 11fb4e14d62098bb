import type { User } from '../../api/request.js';
import type { Participant } from '../../api/resource.js';
import type { Change, Class, DatabaseAccess, NamedSchema } from '../../api/unit.js';
import { invalidOption } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { isObject } from '../../base/objects.js';
import { show } from '../../base/show.js';
import { describeWrite } from '../../diff/describe.js';
import { label } from '../../model/identity.js';
import type { EntityModel } from '../../model/model.js';
import type { Store } from '../../port/store.js';
import { stepsOf } from '../../query/paths.js';
import { counterparts, entityBehind } from '../../track/counterpart.js';
import { freezeData } from '../../track/freeze.js';
import { trackedObjects } from '../../track/tracked.js';
import type { AnyResource } from '../resources/resources.js';
import { scopeWithin } from '../unit/ambient.js';
import type { Context } from '../unit/context.js';
import { withFiltersOff } from '../unit/filters-off.js';
import { fromSql } from './from-sql.js';
import { getOrAdd } from './get-or-add.js';
import { mergeData } from './merge-data.js';
import { lockName } from './named-lock.js';
import { removeWhere, updateWhere } from './set-writes.js';
import type { UnitContext } from '../unit/unit-context.js';
import { upsert } from './upsert.js';

class DatabaseHandle {
  constructor(
    protected readonly context: Context,
    private readonly name?: string,
  ) {}

  readonly sql = async <Row>(text: string, values: readonly unknown[] = []): Promise<Row[]> => {
    const { context } = this;
    if (typeof text !== 'string' || !Array.isArray(values)) {
      throw new AmbitError('INVALID_OPTION', '`sql` takes a string, and an array of values.');
    }
    const { rows } = await context.query(scopeWithin(context), this.store, text, values);
    return (context.kind === 'write' ? rows : freezeData(rows)) as Row[];
  };

  // The TypeORM entry point declares this property, and with it its type.
  get manager(): never {
    return this.context.manager(this.store) as never;
  }

  private get store(): Store {
    return this.context.registry.storeNamed(this.name);
  }
}

/** The `uow` that user code holds. */
export class UnitHandle extends DatabaseHandle {
  get tenant(): string | undefined {
    return this.context.tenant;
  }

  get user(): User | undefined {
    return this.context.user;
  }

  use<T>(resource: AnyResource, key?: unknown): T {
    return this.context.resources.use(resource, key) as T;
  }

  provide(resource: AnyResource, instance: unknown): void {
    this.context.resources.provide(resource, instance);
  }

  async flush(): Promise<void> {
    const unit = this.unit('flush');
    const scope = scopeWithin(unit);
    await unit.exclusive(scope, () => unit.flusher.flush(scope));
  }

  async refresh(object: object): Promise<void> {
    const aggregate = entityBehind(object);
    const unit = this.unit('refresh an aggregate');
    const scope = scopeWithin(unit);
    const model = unit.registry.modelOf(aggregate);
    const tracked = unit.tracker.require(model, aggregate);
    if (await unit.loader.refresh(scope, tracked)) return;
    const message = `Cannot refresh ${label(model, aggregate)}: it is not stored.`;
    throw new AmbitError('NOT_FOUND', message, { aggregate: model.name });
  }

  async load(given: object, paths: unknown): Promise<never> {
    const unit = this.unit('load into an aggregate, in place of `include`');
    const byModel = new Map<EntityModel, object[]>();
    for (const aggregate of Array.isArray(given) ? (given as object[]) : [given]) {
      const model = unit.registry.modelOf(aggregate);
      unit.tracker.require(model, aggregate);
      if (!byModel.get(model)?.push(aggregate)) byModel.set(model, [aggregate]);
    }
    const jobs = [...byModel].map(([model, list]) => ({
      model,
      list,
      steps: stepsOf(model, paths),
    }));
    const scope = scopeWithin(unit);
    await Promise.all(jobs.map(({ list, ...job }) => unit.loader.relate(scope, list, job)));
    return given as never;
  }

  clear(type?: Class): void {
    const { tracker, registry } = this.unit('clear the unit');
    const model = type && registry.rootModel(type);
    for (const tracked of tracker.all(model)) {
      if (!model || model.modelOf(tracked.entity)) tracker.release(tracked);
    }
  }

  attach(object: object): void {
    const unit = this.unit('attach an aggregate');
    const aggregate = entityBehind(object);
    counterparts.get(object)?.sync();
    const model = unit.registry.modelOf(aggregate);
    const former = trackedObjects.get(aggregate);
    if (
      unit.registry.storeOf(model).perTenant &&
      former?.snapshot &&
      former.tenant !== unit.tenant
    ) {
      const message = `Cannot attach ${label(model, aggregate)}: it came from another tenant's database. Load it in this tenant's.`;
      throw new AmbitError('WRONG_TENANT', message, { aggregate: model.name });
    }
    unit.tracker.attach(model, aggregate);
    const tracked = unit.tracker.require(model, aggregate);
    try {
      unit.filters.attaching(unit, tracked);
    } catch (error) {
      unit.tracker.release(tracked);
      throw error;
    }
  }

  detach(object: object): void {
    const aggregate = entityBehind(object);
    const { tracker, registry } = this.unit('detach an aggregate');
    tracker.release(tracker.require(registry.modelOf(aggregate), aggregate));
  }

  async updateWhere(
    type: Class | NamedSchema,
    criteria: unknown,
    changes: unknown,
  ): Promise<number> {
    const unit = this.unit('update aggregates');
    return updateWhere(unit, scopeWithin(unit), unit.registry.rootFor(type), criteria, changes);
  }

  async removeWhere(type: Class | NamedSchema, criteria: unknown): Promise<number> {
    const unit = this.unit('remove aggregates');
    return removeWhere(unit, scopeWithin(unit), unit.registry.rootFor(type), criteria);
  }

  async upsert(objects: unknown, options: object = {}): Promise<number> {
    const unit = this.unit('upsert aggregates');
    return upsert(unit, scopeWithin(unit), objects, options);
  }

  changes(): Change[] {
    const plan = this.unit('list changes').flusher.diff();
    return [...plan.values()].flatMap(({ writes }) => writes.map(describeWrite));
  }

  afterCommit(hook: () => unknown): void {
    this.unit('register a hook').hooks.afterCommit.push(checked(hook));
    scopeWithin(this.context).trial?.effects.add(hook);
  }

  afterRollback(hook: (error: unknown) => unknown): void {
    this.unit('register a hook').hooks.afterRollback.push(checked(hook));
  }

  publish(event: object, aggregate?: object): void {
    const { events, tracker } = this.unit('publish an event');
    if (!isObject(event)) throw invalidOption('event', event, 'an object');
    const source = aggregate && tracker.entryOf(entityBehind(aggregate));
    if (source) events.collect([source]);
    events.raise(event, source?.entity, 'published');
    scopeWithin(this.context).trial?.effects.add(event);
  }

  enlist(participant: Participant): void {
    const { participants } = this.unit('enlist a participant').hooks;
    const steps = [participant?.prepare, participant?.commit, participant?.rollback].filter(
      Boolean,
    );
    if (steps.length === 0 || steps.some((step) => typeof step !== 'function'))
      throw invalidOption(
        'participant',
        participant,
        'an object with `prepare`, `commit` or `rollback`',
      );
    if (!participants.includes(participant)) participants.push(participant);
  }

  async withoutFilters<T>(names: readonly string[], work: () => T | Promise<T>): Promise<T> {
    const { context } = this;
    context.filters.turningOff(context, names);
    return withFiltersOff(context, names, work);
  }

  async lock(name: string): Promise<void> {
    const unit = this.unit('take a lock');
    await lockName(unit, scopeWithin(unit), name);
  }

  async merge(type: Class, data: unknown, rules?: unknown): Promise<never> {
    const unit = this.unit('merge an aggregate');
    return mergeData(unit, scopeWithin(unit), unit.registry.rootModel(type), data, rules) as never;
  }

  async getOrAdd(type: Class, fields: unknown, create: () => unknown): Promise<never> {
    const unit = this.unit('get or add an aggregate');
    const model = unit.registry.rootModel(type);
    return getOrAdd(unit, scopeWithin(unit), model, fields, create) as never;
  }

  async fromSql(type: Class, text: string, values: readonly unknown[] = []): Promise<never> {
    const { context } = this;
    const model = context.registry.rootModel(type);
    return fromSql(context, scopeWithin(context), model, text, values) as never;
  }

  database(name: string): DatabaseAccess {
    this.context.registry.storeNamed(name);
    return new DatabaseHandle(this.context, name);
  }

  private unit(action: string): UnitContext {
    return this.context.writable(scopeWithin(this.context), action);
  }
}

function checked<Hook>(hook: Hook): Hook {
  if (typeof hook === 'function') return hook;
  throw new AmbitError('INVALID_OPTION', `A hook must be a function, not ${show(hook)}.`);
}
