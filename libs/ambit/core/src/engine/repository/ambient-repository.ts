import { types } from 'node:util';
import {
  allOf,
  Repository,
  type Criteria,
  type GetOptions,
  type Id,
  type LoadOptions,
  type MatchOptions,
} from 'ambit-uow/domain';
import { checkLoadOptions } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { isObject } from '../../base/objects.js';
import { noScope } from '../../base/scope-errors.js';
import { show } from '../../base/show.js';
import { keyOfId, label } from '../../model/identity.js';
import { at, NONE, type EntityModel } from '../../model/model.js';
import { stepsOf, type PathStep } from '../../query/paths.js';
import { removeAggregate } from '../../track/cascade-removal.js';
import { ambientScope } from '../unit/ambient.js';
import type { Runtime } from '../unit/runtime.js';
import type { Scope } from '../unit/scope.js';
import type { UnitContext } from '../unit/unit-context.js';
import { selectionOf } from './selection.js';

const MAX_IDS_IN_MESSAGE = 10;

/** The generic repository. It finds its unit anew at each call. */
export class AmbientRepository<T extends object, Key extends Id> extends Repository<T, Key> {
  constructor(
    private readonly runtime: Runtime,
    private readonly model: EntityModel,
  ) {
    super();
  }

  async get(id: Key, options?: GetOptions): Promise<T> {
    const aggregate = await this.find(id, options);
    if (aggregate) return aggregate;
    throw this.notFound([id]);
  }

  async find(id: Key, options: GetOptions = {}): Promise<T | undefined> {
    checkLoadOptions(options, ['lock', 'expectedVersion', 'include']);
    const steps = this.stepsOf(options);
    const { lock, expectedVersion } = options;
    if (expectedVersion === undefined) return (await this.load([id], lock, steps))[0];
    const writing = this.scope('load an aggregate').context.kind === 'write';
    const [aggregate] = await this.load([id], lock ?? (writing ? 'optimistic' : undefined), steps);
    if (aggregate) this.checkVersion(aggregate, id, expectedVersion);
    return aggregate;
  }

  async getMany(ids: readonly Key[], options: LoadOptions = {}): Promise<T[]> {
    const found = await this.loadMany(ids, options);
    const absent = ids.filter((_, index) => !found[index]);
    if (absent.length > 0 && options.lock !== 'skip-locked') throw this.notFound(absent);
    return found.filter((aggregate) => aggregate !== undefined);
  }

  async findMany(ids: readonly Key[], options: LoadOptions = {}): Promise<T[]> {
    return (await this.loadMany(ids, options)).filter((aggregate) => aggregate !== undefined);
  }

  async matching(criteria: Criteria<T>, options: MatchOptions<T> = {}): Promise<T[]> {
    const scope = this.admitted();
    const selection = selectionOf(scope.context, this.model, criteria, options);
    return scope.context.loader.select(
      scope,
      selection,
      options.lock,
      this.stepsOf(options),
    ) as Promise<T[]>;
  }

  async count(...criteria: [Criteria<T>] | []): Promise<number> {
    return this.countUpTo(undefined, criteria);
  }

  async exists(...criteria: [Criteria<T>] | []): Promise<boolean> {
    return (await this.countUpTo(1, criteria)) > 0;
  }

  add(aggregate: T): void {
    const scope = this.scope('add an aggregate');
    const unit = scope.context.writable(scope, 'add an aggregate');
    const model = this.modelOf(aggregate);
    unit.filters.adding(unit, model, aggregate);
    scope.trial?.adding(model, aggregate);
    unit.tracker.add(model, aggregate);
  }

  remove(aggregate: T): void {
    const { tracker } = this.unit('remove an aggregate');
    removeAggregate(this.modelOf(aggregate), aggregate, tracker);
  }

  async nextId(): Promise<Key> {
    const { model } = this;
    const scope = this.scope('reserve an id');
    const unit = scope.context.writable(scope, 'reserve an id');
    if (model.key.length > 1) {
      throw new AmbitError(
        'INVALID_ID',
        `${model.name} has a composite key, so it has no next id.`,
      );
    }
    const field = at(model.key, 0);
    const session = unit.sessions.of(unit.registry.storeOf(model));
    const keys = await unit.exclusive(scope, () =>
      session.generateKeys([{ model, field, count: 1 }]),
    );
    return at(model.fields, field).decode(at(at(keys, 0), 0)) as Key;
  }

  private countUpTo(limit: number | undefined, criteria: readonly Criteria<T>[]): Promise<number> {
    const scope = this.admitted();
    const selection = selectionOf(scope.context, this.model, allOf(...criteria), { limit });
    return scope.context.loader.count(scope, { ...selection, order: [] });
  }

  private loadMany(ids: readonly Key[], options: LoadOptions): Promise<(T | undefined)[]> {
    checkLoadOptions(options, ['lock', 'include']);
    if (Array.isArray(ids)) return this.load(ids, options.lock, this.stepsOf(options));
    throw new AmbitError(
      'INVALID_ID',
      `Expected an array of ids of ${this.model.name}, not ${show(ids)}.`,
    );
  }

  private stepsOf({ include }: LoadOptions & { include?: unknown }): readonly PathStep[] {
    return include === undefined ? NONE : stepsOf(this.model, include);
  }

  private load(
    ids: readonly unknown[],
    lock: LoadOptions['lock'],
    steps: readonly PathStep[],
  ): Promise<(T | undefined)[]> {
    const scope = this.admitted();
    const keys = Array.from(ids, (id) => keyOfId(this.model, id));
    return scope.context.loader.load(scope, this.model, keys, lock, steps) as Promise<
      (T | undefined)[]
    >;
  }

  private checkVersion(aggregate: T, id: Key, expected: unknown): void {
    const { model } = this;
    const field = at(model.fields, model.version ?? -1);
    if (field.virtual) {
      const message = `\`expectedVersion\` needs a version column, and ${model.name} has none. Map one.`;
      throw new AmbitError('INVALID_OPTION', message, { aggregate: model.name });
    }
    const actual = field.read(aggregate);
    const same = types.isDate(actual)
      ? actual.getTime() === new Date(expected as string).getTime()
      : String(actual) === String(expected);
    if (same) return;
    throw new AmbitError(
      'CONFLICT',
      `${label(model, aggregate)} is at version ${show(actual)}, not the expected ${show(expected)}. ` +
        'Show the caller the current state, and have them confirm their edit.',
      { aggregate: model.name, id, reason: 'expected-version' },
    );
  }

  private modelOf(aggregate: unknown): EntityModel {
    const model = isObject(aggregate) ? this.model.modelOf(aggregate) : undefined;
    if (model) return model;
    throw new AmbitError(
      'INVALID_AGGREGATE',
      `The repository of ${this.model.name} was given ${show(aggregate)}, which is not one.`,
      { aggregate: this.model.name },
    );
  }

  private notFound(ids: readonly Key[]): AmbitError {
    const rest = ids.length - MAX_IDS_IN_MESSAGE;
    const names =
      ids.slice(0, MAX_IDS_IN_MESSAGE).map(show).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
    return new AmbitError('NOT_FOUND', `There is no ${this.model.name} ${names}.`, {
      aggregate: this.model.name,
      id: ids[0],
    });
  }

  private admitted(): Scope {
    const scope = this.scope(`load ${this.model.name}`);
    scope.context.admit(scope);
    return scope;
  }

  private unit(action: string): UnitContext {
    const scope = this.scope(action);
    return scope.context.writable(scope, action);
  }

  private scope(action: string): Scope {
    const scope = ambientScope(this.runtime.ambit);
    if (scope) return scope;
    throw noScope(action);
  }
}
