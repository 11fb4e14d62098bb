import type { Mapper } from '../../api/mapper.js';
import { AmbitError } from '../../base/ambit-error.js';
import { isObject } from '../../base/objects.js';
import { show } from '../../base/show.js';
import { label } from '../../model/identity.js';
import type { EntityModel } from '../../model/model.js';
import { counterparts, type Counterpart } from '../../track/counterpart.js';
import { Memento } from '../../track/memento.js';
import { DomainUpdater, editedTwice, freezeDomain } from './domain-updater.js';
import {
  copyOf,
  lagsBehind,
  sameChildren,
  sameState,
  stateOf,
  type EntityState,
} from './entity-state.js';
import { baselinesOf, writeChanges, type Baselines } from './entity-writer.js';

type AnyMapper = Mapper<object, object>;

/** The entity and the domain object, as they were when they last agreed. */
interface Agreement {
  readonly entity: EntityState;
  readonly given: EntityState;
  readonly baselines: Baselines;
  readonly updater: DomainUpdater;
}

/** Keeps an entity and its domain object in step. */
export class MappedAggregate implements Counterpart {
  private agreed: Agreement;
  private failure: { readonly error: unknown } | undefined;

  static ofEntity(mapper: AnyMapper, model: EntityModel, entity: object): MappedAggregate {
    const object = toDomain(mapper, stateOf(model, entity));
    if (counterparts.has(object)) throw badResult(model, 'toDomain', 'a new object', object);
    return new MappedAggregate(mapper, model, entity, object, false);
  }

  static ofNewObject(mapper: AnyMapper, declared: EntityModel, object: object): MappedAggregate {
    const { model } = toEntity(mapper, declared, object);
    return new MappedAggregate(mapper, model, model.blank(), object, true);
  }

  private constructor(
    readonly mapper: AnyMapper,
    readonly model: EntityModel,
    readonly entity: object,
    readonly object: object,
    isNew: boolean,
  ) {
    const [state, given] = [stateOf(model, entity), this.given()];
    this.agreed = this.agreement(
      given,
      isNew ? writeChanges(state, given, new Map()) : baselinesOf(state, given),
    );
    counterparts.set(entity, this).set(object, this);
  }

  sync(): void {
    this.pull();
    if (this.failure) throw this.failure.error;
    const given = this.given();
    if (!sameState(given, this.agreed.given)) this.push(given);
  }

  pull(): void {
    if (this.failure) return;
    try {
      const state = stateOf(this.model, this.entity);
      const { entity } = this.agreed;
      if (!sameState(state, entity) || !sameChildren(state, entity)) this.update(state);
    } catch (error) {
      this.failure = { error };
    }
  }

  mark(): () => void {
    const { agreed, failure } = this;
    const given = this.given();
    const memento = new Memento().rememberObjects(agreed.updater.parts);
    return () => {
      memento.restore();
      [this.agreed, this.failure] = [agreed, failure];
      try {
        if (!sameState(this.given(), given)) throw this.outOfReach('roll back');
      } catch (error) {
        this.failure = { error };
      }
    };
  }

  freeze(): void {
    freezeDomain(this.object);
  }

  private push(given: EntityState): void {
    if (given.model !== this.model)
      throw badResult(this.model, 'toEntity', 'the same class as before', given.source);
    const baselines = writeChanges(stateOf(this.model, this.entity), given, this.agreed.baselines);
    this.agreed = this.agreement(given, baselines);
  }

  private update(state: EntityState): void {
    const { mapper, model, object } = this;
    const { entity, given, updater } = this.agreed;
    const hasCopy = updater.copy !== object;
    const fresh = hasCopy ? toDomain(mapper, state) : this.copyFor(state);
    if (fresh === object) return;
    const wasEdited = !sameState(this.given(), given);
    const [before, after] = [toEntity(mapper, model, updater.copy), toEntity(mapper, model, fresh)];
    const byPosition = sameChildren(state, entity);
    if (wasEdited && !byPosition) throw editedTwice();
    updater.update(fresh, byPosition);
    const now = this.given();
    if (wasEdited) return this.push(now);
    if (hasCopy && lagsBehind(now, before, after))
      throw this.outOfReach('give the stored values to');
    this.agreed = this.agreement(now, baselinesOf(state, now));
  }

  private agreement(given: EntityState, baselines: Baselines): Agreement {
    const entity = stateOf(this.model, this.entity);
    return {
      entity,
      given,
      baselines,
      updater: new DomainUpdater(this.object, this.copyFor(entity)),
    };
  }

  /** A second domain object, or the first where the mapper needs a value that only an insert gives. */
  private copyFor(state: EntityState): object {
    try {
      return toDomain(this.mapper, state);
    } catch {
      return this.object;
    }
  }

  private given(): EntityState {
    return toEntity(this.mapper, this.model, this.object);
  }

  private outOfReach(action: string): AmbitError {
    return new AmbitError(
      'INVALID_AGGREGATE',
      `Cannot ${action} the domain object of ${label(this.model, this.entity)}: its state is ` +
        'frozen, or in `#private` fields. Keep it in ordinary properties, which may be `private`.',
      { aggregate: this.model.name },
    );
  }
}

function toDomain(mapper: AnyMapper, state: EntityState): object {
  return checkedResult(state.model, 'toDomain', mapper.toDomain(copyOf(state)));
}

function toEntity(mapper: AnyMapper, model: EntityModel, object: object): EntityState {
  return stateOf(model, checkedResult(model, 'toEntity', mapper.toEntity(object)));
}

export function checkedResult(model: EntityModel, method: string, result: unknown): object {
  if (isObject(result) && !('then' in result)) return result;
  throw badResult(model, method, 'an object, at once', result);
}

function badResult(
  { name }: EntityModel,
  method: string,
  wanted: string,
  result: unknown,
): AmbitError {
  const message = `\`${method}\` of the mapper of ${name} must give ${wanted}. It gave ${show(result)}.`;
  return new AmbitError('INVALID_AGGREGATE', message, { aggregate: name });
}
