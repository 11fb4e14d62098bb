import { invalidOption } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { isObject } from '../../base/objects.js';
import { show } from '../../base/show.js';
import { at, type EntityModel, type Stored } from '../../model/model.js';
import type { UniqueKey } from '../../port/unique-key.js';
import { invalidQuery } from '../../query/invalid-query.js';
import {
  bindValues,
  covers,
  equalTo,
  fixedBy,
  normal,
  refusesAtOnce,
  type Values,
} from '../../query/unique-values.js';
import { currentRow } from '../../track/current-row.js';
import { Nodes } from '../../track/nodes.js';
import { findByValues, firstTwo } from './find-by-values.js';
import { insertUnlessTaken } from './insert-unless-taken.js';
import { lockName } from './named-lock.js';
import { inRankOrder } from './rank-order.js';
import type { Scope } from '../unit/scope.js';
import type { UnitContext } from '../unit/unit-context.js';

export async function getOrAdd(
  unit: UnitContext,
  scope: Scope,
  model: EntityModel,
  fields: unknown,
  create: () => unknown,
): Promise<object> {
  if (typeof create !== 'function') throw invalidOption('create', create, 'a function');
  let values = bindValues(model, fields);
  if (lacksKey(values)) {
    await unit.exclusive(scope, () => unit.flusher.flush(scope));
    values = bindValues(model, fields);
  }
  if (lacksKey(values))
    throw invalidQuery(`${show(fields)} refers to an aggregate that has no key. Add that first.`);
  const search = new UniqueSearch(unit, scope, model, values);
  return inRankOrder(scope, search.name, () => search.findOrAdd(create));
}

function lacksKey(values: Values): boolean {
  return [...values.values()].includes(undefined);
}

/** The search for the one aggregate that has some values. */
class UniqueSearch {
  /** The same for all who look for these values, in any process. */
  readonly name: string;
  /** With those that the filters and the class fix. */
  private readonly allValues: Values;

  constructor(
    private readonly unit: UnitContext,
    private readonly scope: Scope,
    private readonly model: EntityModel,
    private readonly values: Values,
  ) {
    this.allValues = new Map([...fixedBy(unit.filterOf(model)), ...kindOf(model), ...values]);
    this.name = this.nameOf([...values.keys()]);
  }

  async findOrAdd(create: () => unknown): Promise<object> {
    const { unit, scope } = this;
    const key = await this.coveringKey();
    let found = await this.find();
    const isReadCommitted = unit.settings.isolation === 'read-committed';
    if (!found && isReadCommitted && !refusesAtOnce(key, this.allValues)) {
      await lockName(unit, scope, `getOrAdd ${this.nameOf(key.fields)}`);
      found = await this.find();
    }
    if (found) return found;
    const entity = await create();
    unit.admit(scope);
    const own = this.checked(entity);
    const added = unit.tracker.entryOf(entity as object);
    if (added?.snapshot) return added.entity;
    if (added) unit.tracker.release(added);
    const taken = await insertUnlessTaken(unit, scope, own, entity as object);
    if (!taken) return entity as object;
    found = await this.find();
    if (found) return found;
    throw await this.explain(taken, key, isReadCommitted);
  }

  private async coveringKey(): Promise<UniqueKey> {
    const { unit, scope, model, allValues } = this;
    const store = unit.registry.storeOf(model);
    const known = (): UniqueKey[] =>
      store.uniqueKeys(model).filter((key) => covers(key, allValues));
    // A migration may have made the index since the catalog was read.
    if (known().length === 0)
      await unit.exclusive(scope, async () => unit.sessions.of(store).rereadCatalog?.(model));
    const keys = known();
    const best = keys.find((key) => refusesAtOnce(key, allValues)) ?? keys[0];
    if (best) return best;
    throw invalidQuery(
      `\`getOrAdd\` needs unique values, and no key or unique constraint of ${model.name} is made of ` +
        `(${this.namesOf(this.values.keys())}). Add one, give the rest of its fields, or search under \`uow.lock\`.`,
    );
  }

  private async find(): Promise<object | undefined> {
    const { unit, scope, model, values } = this;
    const found = await findByValues(unit, scope, model, values);
    if (found.length < 2) return found[0];
    throw invalidQuery(
      `More than one ${model.name} has the given ${this.namesOf(values.keys())}, so \`getOrAdd\` cannot choose.`,
    );
  }

  /** The class of what `create` gave, which must have the values that were looked for. */
  private checked(entity: unknown): EntityModel {
    const { unit, model, values } = this;
    const refuse = (problem: string): AmbitError =>
      new AmbitError('INVALID_AGGREGATE', `The \`create\` of \`getOrAdd\` gave ${problem}.`, {
        aggregate: model.name,
      });
    const own = isObject(entity) ? model.modelOf(entity) : undefined;
    if (!own || !isObject(entity)) throw refuse(`${show(entity)}, which is not a ${model.name}`);
    unit.filters.adding(unit, own, entity);
    const root = unit.tracker.entryOf(entity) ?? { model: own, entity, snapshot: undefined };
    const row = currentRow(new Nodes(unit.tracker).ofRoot(root), [...values.keys()]);
    for (const [index, text] of values) {
      if (normal(model, index, row[index]) === normal(model, index, text)) continue;
      throw refuse(
        `a ${model.name} whose ${this.namesOf([index])} is ${show(row[index])}, not the ${show(text)} ` +
          'that was looked for. Give it the same values',
      );
    }
    return own;
  }

  /** Why the values are taken, though the search finds nothing. */
  private async explain(
    cause: AmbitError,
    { fields }: UniqueKey,
    isReadCommitted: boolean,
  ): Promise<AmbitError> {
    const { unit, scope, model, allValues } = this;
    const where = equalTo(new Map(fields.map((field) => [field, allValues.get(field)])));
    const selection = { ...firstTwo(model.family, where), order: [] };
    const { sqlState, constraint, table, columns } = cause;
    const session = unit.sessions.of(unit.registry.storeOf(model));
    if ((await unit.exclusive(scope, () => session.count(selection))) > 0) {
      return new AmbitError(
        'CONSTRAINT',
        `Another ${model.family.name} has this ${this.namesOf(fields)}, but it differs in the other given fields, ` +
          'is soft-deleted, or is hidden by the tenant or a filter. Use other values, or search for it inside `uow.withoutFilters`.',
        { aggregate: model.name, cause, sqlState, constraint, table, columns },
      );
    }
    if (isReadCommitted) return cause;
    return new AmbitError(
      'CONFLICT',
      `A unique value of the new ${model.name} is taken, perhaps since this unit took its snapshot. ` +
        'Run the operation again, or pass `retry` to have that done for you.',
      { aggregate: model.name, cause, reason: 'serialization' },
    );
  }

  private nameOf(fields: readonly number[]): string {
    const { model, allValues } = this;
    const parts = fields.map((n) => [at(model.fields, n).name, normal(model, n, allValues.get(n))]);
    return JSON.stringify([model.family.name, ...parts.sort()]);
  }

  private namesOf(fields: Iterable<number>): string {
    return Array.from(fields, (index) => at(this.model.fields, index).name).join(', ');
  }
}

function kindOf({ discriminator, fields }: EntityModel): [number, Stored][] {
  const field = fields[discriminator ?? -1];
  return field ? [[discriminator as number, field.encode(field.read({}))]] : [];
}
