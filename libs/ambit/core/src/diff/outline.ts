import { AmbitError } from '../base/ambit-error.js';
import { isObject } from '../base/objects.js';
import { show } from '../base/show.js';
import { label } from '../model/identity.js';
import { NONE, type EntityModel, type Owned } from '../model/model.js';
import { isSoftDeleted } from '../track/cascade-removal.js';
import { eachSnapshot, itemsOf, type Snapshot } from '../track/snapshot.js';
import type { Tracked } from '../track/tracked.js';

/** `held` by a live aggregate, or else what becomes of an entity that has lost that. */
export type NodeState = 'held' | 'soft-delete' | 'keep';

/** An entity, at the place in an aggregate where it is now. */
export interface OutlineNode {
  readonly model: EntityModel;
  readonly entity: object;
  readonly via: Owned | undefined;
  readonly state: NodeState;
  readonly children: OutlineNode[][];
}

/** A stored child, at the place where it was. */
export interface Former {
  readonly snapshot: Snapshot;
  readonly owner: Snapshot;
  readonly aggregate: Tracked;
}

export function invalid(model: EntityModel, message: string): AmbitError {
  return new AmbitError('INVALID_AGGREGATE', message, { aggregate: model.name });
}

/** `undefined` may mean "none" or "not given", and either guess could lose data. */
export function unset(
  model: EntityModel,
  entity: object,
  relation: string,
  none: string,
): AmbitError {
  return invalid(
    model,
    `On ${label(model, entity)}, ${relation} became undefined. To empty it, set it to ${none}.`,
  );
}

/** Where the children of the touched aggregates are now, and where they were. */
export class Outline {
  readonly roots = new Map<Tracked, OutlineNode>();
  readonly present = new Set<object>();
  readonly formers = new Map<object, Former>();

  constructor(touched: readonly Tracked[], untouched: readonly Tracked[]) {
    for (const aggregate of touched) {
      if (aggregate.snapshot) this.noteFormers(aggregate.snapshot, aggregate);
      if (!aggregate.removed) {
        this.roots.set(
          aggregate,
          this.survey(aggregate.model, aggregate.entity, undefined, 'held'),
        );
      }
    }
    // What is soft-deleted stays stored, so its last edits count, but others may take its children.
    for (const aggregate of touched) {
      const { model, entity, removed, snapshot } = aggregate;
      if (removed && snapshot && isSoftDeleted(aggregate)) {
        this.roots.set(aggregate, this.survey(model, entity, undefined, 'soft-delete'));
      }
    }
    if (this.present.size === 0) return;
    for (const { snapshot } of untouched) {
      if (!snapshot?.children.length) continue;
      eachSnapshot(snapshot, ({ model, entity }) => {
        if (this.present.has(entity)) throw heldTwice(model, entity);
      });
    }
  }

  /** A child that outlives its place, with those of its own that no other has taken. */
  surveyKept({ model, entity }: Snapshot, via: Owned): OutlineNode {
    return this.survey(model, entity, via, 'keep');
  }

  private noteFormers(owner: Snapshot, aggregate: Tracked): void {
    for (const list of owner.children) {
      for (const snapshot of list) {
        this.formers.set(snapshot.entity, { snapshot, owner, aggregate });
        this.noteFormers(snapshot, aggregate);
      }
    }
  }

  private survey(
    model: EntityModel,
    entity: object,
    via: Owned | undefined,
    state: NodeState,
  ): OutlineNode {
    const children = model.owned.length > 0 ? this.surveyOwned(model, entity, state) : NONE;
    return { model, entity, via, state, children };
  }

  private surveyOwned(model: EntityModel, entity: object, state: NodeState): OutlineNode[][] {
    return model.owned.map((owned) => {
      const value = owned.read(entity);
      if (value != null && Array.isArray(value) !== owned.many) {
        const shape = owned.many ? 'an array' : `one ${owned.target.name} or null`;
        throw invalid(model, `${model.name}.${owned.name} must be ${shape}, not ${show(value)}.`);
      }
      const items = itemsOf(value);
      const own =
        state === 'held' ? items : items.filter((child) => !this.present.has(child as object));
      const passedOn = state === 'soft-delete' ? owned.removal.onSoftDelete : state;
      return [...own].map((child) => this.surveyChild(model, owned, child, passedOn));
    });
  }

  private surveyChild(
    owner: EntityModel,
    owned: Owned,
    child: unknown,
    state: NodeState,
  ): OutlineNode {
    const model = isObject(child) ? owned.target.modelOf(child) : undefined;
    if (!model || !isObject(child)) {
      const place = `${owner.name}.${owned.name}`;
      throw invalid(
        owner,
        `${place} holds ${show(child)}, which is not a mapped ${owned.target.name}.`,
      );
    }
    if (this.present.has(child)) throw heldTwice(model, child);
    const node = this.survey(model, child, owned, state);
    this.present.add(child);
    return node;
  }
}

function heldTwice(model: EntityModel, entity: object): AmbitError {
  return invalid(
    model,
    `One object, ${label(model, entity)}, is held in two places. A child has one owner: ` +
      'take it out of the first place, or make a copy.',
  );
}
