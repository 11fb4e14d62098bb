import {
  Repository,
  type Criteria,
  type GetOptions,
  type Id,
  type LoadOptions,
  type MatchOptions,
} from 'ambit-uow/domain';
import { conditionOf, specify } from '@ambit/domain/internal';
import type { Mapper } from '../../api/mapper.js';
import { checkOptionNames, invalidOption } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { isObject } from '../../base/objects.js';
import { noScope } from '../../base/scope-errors.js';
import { show } from '../../base/show.js';
import { AmbientRepository } from '../../engine/repository/ambient-repository.js';
import { ambientScope } from '../../engine/unit/ambient.js';
import type { Runtime } from '../../engine/unit/runtime.js';
import type { Scope } from '../../engine/unit/scope.js';
import { label } from '../../model/identity.js';
import type { EntityModel } from '../../model/model.js';
import { counterparts, type Counterpart } from '../../track/counterpart.js';
import type { Tracker } from '../../track/tracker.js';
import { freezeDomain } from './domain-updater.js';
import { EntityPaths } from './entity-paths.js';
import { checkedResult, MappedAggregate } from './mapped-aggregate.js';

/** A repository of domain objects, each of which stands for a tracked entity. */
export class MappedRepository<T extends object, Key extends Id> extends Repository<T, Key> {
  private readonly entities: AmbientRepository<object, Id>;
  private readonly paths: EntityPaths;

  constructor(
    private readonly runtime: Runtime,
    private readonly model: EntityModel,
    private readonly mapper: Mapper<T, object>,
  ) {
    super();
    if (typeof mapper?.toDomain !== 'function' || typeof mapper.toEntity !== 'function')
      throw invalidOption('mapper', mapper, 'an object with `toDomain` and `toEntity`');
    if (Boolean(mapper.toEntityId) !== Boolean(mapper.toDomainId))
      throw invalidOption('mapper', mapper, 'given both `toEntityId` and `toDomainId`, or neither');
    this.entities = new AmbientRepository(runtime, model);
    this.paths = new EntityPaths(model.name, mapper.fields ?? {});
  }

  async get(id: Key, options: GetOptions = {}): Promise<T> {
    checkOptionNames(options, ['lock', 'expectedVersion']);
    return this.objectFor(await this.entities.get(this.entityId(id), options));
  }

  async find(id: Key, options: GetOptions = {}): Promise<T | undefined> {
    checkOptionNames(options, ['lock', 'expectedVersion']);
    const entity = await this.entities.find(this.entityId(id), options);
    return entity && this.objectFor(entity);
  }

  async getMany(ids: readonly Key[], options: LoadOptions = {}): Promise<T[]> {
    checkOptionNames(options, ['lock']);
    return this.objectsFor(await this.entities.getMany(this.entityIds(ids), options));
  }

  async findMany(ids: readonly Key[], options: LoadOptions = {}): Promise<T[]> {
    checkOptionNames(options, ['lock']);
    return this.objectsFor(await this.entities.findMany(this.entityIds(ids), options));
  }

  async matching(criteria: Criteria<T>, options: MatchOptions<T> = {}): Promise<T[]> {
    checkOptionNames(options, ['lock', 'orderBy', 'limit', 'offset']);
    const renamed = {
      ...options,
      orderBy: this.paths.orderBy(options.orderBy),
    } as MatchOptions<object>;
    return this.objectsFor(await this.entities.matching(this.renamed(criteria), renamed));
  }

  async count(...criteria: [Criteria<T>] | []): Promise<number> {
    return criteria.length === 0
      ? this.entities.count()
      : this.entities.count(this.renamed(criteria[0]));
  }

  async exists(...criteria: [Criteria<T>] | []): Promise<boolean> {
    return criteria.length === 0
      ? this.entities.exists()
      : this.entities.exists(this.renamed(criteria[0]));
  }

  add(object: T): void {
    const tracker = this.tracker('add an aggregate');
    if (!isObject(object))
      throw this.invalid(`was given ${show(object)}, which is not a domain object.`);
    const known = counterparts.get(object);
    const aggregate = known
      ? this.own(known)
      : MappedAggregate.ofNewObject(this.mapper, this.model, object);
    this.refuseSuperseded(tracker, aggregate);
    aggregate.sync();
    this.entities.add(aggregate.entity);
    aggregate.sync();
  }

  remove(object: T): void {
    const tracker = this.tracker('remove an aggregate');
    const known = counterparts.get(object);
    if (!known) throw this.notTracked();
    this.refuseSuperseded(tracker, this.own(known));
    this.entities.remove(known.entity);
  }

  async nextId(): Promise<Key> {
    const id = await this.entities.nextId();
    return (this.mapper.toDomainId?.(id) ?? id) as Key;
  }

  private objectsFor(entities: readonly object[]): T[] {
    return entities.map((entity) => this.objectFor(entity));
  }

  private objectFor(entity: object): T {
    const scope = this.scope(`load ${this.model.name}`);
    if (scope.context.kind !== 'write') {
      const object = checkedResult(this.model, 'toDomain', this.mapper.toDomain(entity));
      freezeDomain(object);
      return object as T;
    }
    const tracked = this.tracker(`load ${this.model.name}`).require(this.model, entity);
    tracked.counterpart?.sync();
    tracked.counterpart ??= MappedAggregate.ofEntity(this.mapper, tracked.model, entity);
    return this.own(tracked.counterpart).object as T;
  }

  private own(counterpart: Counterpart): MappedAggregate {
    const aggregate = counterpart as MappedAggregate;
    if (aggregate.mapper.toEntity === this.mapper.toEntity && this.model.modelOf(aggregate.entity))
      return aggregate;
    throw this.invalid(
      `cannot take ${label(aggregate.model, aggregate.entity)}, which another mapper has. Use one mapper for each class.`,
    );
  }

  /** A savepoint's rollback can take a domain object away from an entity that stays. */
  private refuseSuperseded(tracker: Tracker, aggregate: MappedAggregate): void {
    const tracked = tracker.entryOf(aggregate.entity);
    if (tracked && tracked.counterpart !== aggregate) throw this.notTracked();
  }

  private renamed(criteria: Criteria<T>): Criteria<object> {
    return specify(this.paths.condition(conditionOf(criteria)));
  }

  private entityId(id: Key): Id {
    return this.mapper.toEntityId?.(id) ?? id;
  }

  private entityIds(ids: readonly Key[]): readonly Id[] {
    return Array.isArray(ids) ? ids.map((id: Key) => this.entityId(id)) : ids;
  }

  private tracker(action: string): Tracker {
    const scope = this.scope(action);
    return scope.context.writable(scope, action).tracker;
  }

  private scope(action: string): Scope {
    const scope = ambientScope(this.runtime.ambit);
    if (scope) return scope;
    throw noScope(action);
  }

  private invalid(problem: string): AmbitError {
    const { name } = this.model;
    return new AmbitError('INVALID_AGGREGATE', `The repository of ${name} ${problem}`, {
      aggregate: name,
    });
  }

  private notTracked(): AmbitError {
    const { name } = this.model;
    const message = `This unit does not track that domain object of ${name}. Load it in this unit.`;
    return new AmbitError('NOT_TRACKED', message, { aggregate: name });
  }
}
