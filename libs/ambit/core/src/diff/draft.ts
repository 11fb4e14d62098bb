import { isObject, isPlain } from '../base/objects.js';
import { identityOf, label } from '../model/identity.js';
import {
  at,
  NONE,
  type EntityModel,
  type ForeignKey,
  type Owned,
  type Reference,
  type Row,
  type Stored,
} from '../model/model.js';
import { cellFunctionsOf, sameCell, storedOf, type Cell } from '../track/cells.js';
import type { Snapshot } from '../track/snapshot.js';
import type { Reclaim } from '../port/store.js';
import { checkRelations } from './check-relations.js';
import { invalid, unset, type OutlineNode } from './outline.js';
import { reclaimOf } from './reclaim.js';

/** A key that another row needs before its own row is inserted. */
export interface MissingKey {
  readonly model: EntityModel;
  readonly entity: object;
  readonly field: number;
  /** The property that needs it, as `Class.property`. */
  readonly neededBy: string;
}

/** The row that an entity should have now. */
export class Draft {
  readonly row: Row;
  readonly cells: Cell[];
  readonly references: unknown[];
  /** Fields whose property must follow the row, such as the key of a relation. */
  derived: readonly number[] = NONE;
  /** References whose key was changed through its own property. */
  outdated: readonly number[] = NONE;
  /** For a new child whose row may be there already. */
  readonly reclaim: Reclaim | undefined = undefined;
  /** Fields that the store gave values to. */
  readonly returned: number[] = [];

  constructor(
    readonly node: OutlineNode,
    readonly previous: Snapshot | undefined,
    readonly owner: Draft | undefined,
    private readonly missing: MissingKey[],
    /** The owner that `previous` was stored under. */
    private readonly formerOwner?: Snapshot,
  ) {
    const { model, entity } = node;
    const functions = cellFunctionsOf(model);
    this.cells = functions.capture(entity);
    this.row = previous ? previous.row.slice() : functions.newRow(this.cells);
    if (!previous) for (const index of model.key) this.row[index] ??= undefined;
    else for (let index = 0; index < this.cells.length; index++) this.compare(index, previous);
    this.references = model.references.length > 0 ? new Array(model.references.length) : NONE;
    for (let index = 0; index < model.references.length; index++) {
      const reference = at(model.references, index);
      this.references[index] = reference.read(entity);
      if (!reference.persisted) continue;
      if (reference.role !== 'owner') this.followReference(reference, index);
      else if (owner && node.via?.reference.name === reference.name)
        this.followOwner(reference, index, owner);
      else if (owner && previous) this.dropOtherOwner(reference, node.via as Owned);
    }
    if (!previous) this.requestKey();
    if (!previous && node.via) this.reclaim = reclaimOf(node, this.row, owner?.reclaim);
    if (this.reclaim?.wasThisRow && model.deleteDate !== undefined)
      this.derive(model.deleteDate, null);
    checkRelations(this);
  }

  get identity(): string | undefined {
    return identityOf(this.node.model, this.row);
  }

  /** The fields whose stored value differs from the previous one. */
  changedFields(before: Row): number[] {
    const changed: number[] = [];
    for (let index = 0; index < this.row.length; index++) {
      if (this.row[index] !== before[index]) changed.push(index);
    }
    return changed;
  }

  /** Takes a child that is kept away from its owner, and empties these fields of the key to it. */
  leaveOwner({ reference, name }: Owned, nullified: readonly number[]): void {
    if (reference.role !== 'owner') return;
    const { model, entity } = this.node;
    const { row, references } = this.previous as Snapshot;
    const index = model.references.findIndex((other) => other.name === reference.name);
    const pointer = this.references[index];
    const isRedirected =
      (pointer != null &&
        pointer !== references[index] &&
        !this.pointsAtStored(reference, pointer)) ||
      reference.fields.some((field) => this.row[field] != null && this.row[field] !== row[field]);
    if (isRedirected) {
      throw invalid(
        model,
        `${label(model, entity)} was given another owner, which does not hold it. ` +
          `Add it to the ${name} of that ${reference.target.name}.`,
      );
    }
    for (const field of nullified) this.derive(field, null);
    if (pointer != null && nullified.length > 0) this.markOutdated(index);
  }

  private requestKey(): void {
    const { key, fields, name } = this.node.model;
    for (const field of key)
      if (at(fields, field).reservedFirst) this.provide(field, `A new ${name}`);
  }

  private pointsAtStored(reference: Reference, target: unknown): boolean {
    return this.valuesFor(reference, target, reference.name).every((value, n) =>
      this.sameKey(at(reference.fields, n), value, this.previous?.row[at(reference.fields, n)]),
    );
  }

  /** Subclasses may each own this class by a key of their own. */
  private dropOtherOwner({ fields }: Reference, via: Owned): void {
    for (const field of fields) {
      if (!via.reference.fields.includes(field) && this.row[field] != null)
        this.derive(field, null);
    }
  }

  /** This row's value of a field, for a row that refers to it. */
  provide(field: number, neededBy: string): Stored | undefined {
    const value = this.row[field];
    if (value === undefined && !this.derived.includes(field)) {
      this.missing.push({ model: this.node.model, entity: this.node.entity, field, neededBy });
    }
    return value;
  }

  /** The values that a foreign key must hold to point at `target`. */
  valuesFor(key: ForeignKey, target: unknown, property: string): (Stored | undefined)[] {
    const neededBy = `${this.node.model.name}.${property}`;
    const model = isObject(target) && !isPlain(target) ? key.target.modelOf(target) : key.target;
    if (!model || target == null || (!isObject(target) && key.fields.length > 1)) {
      throw invalid(
        this.node.model,
        `${neededBy} holds something that is not a ${key.target.name}.`,
      );
    }
    return key.targetFields.map((field) =>
      isObject(target)
        ? this.valueOf(model, target, field, neededBy)
        : at(model.fields, field).encode(target),
    );
  }

  private valueOf(
    model: EntityModel,
    entity: object,
    field: number,
    neededBy: string,
  ): Stored | undefined {
    const value = at(model.fields, field).read(entity);
    if (value != null) return at(model.fields, field).encode(value);
    for (const reference of model.references) {
      const position = reference.fields.indexOf(field);
      const next = position < 0 ? undefined : reference.read(entity);
      if (isObject(next) && next !== entity) {
        return this.valueOf(reference.target, next, at(reference.targetFields, position), neededBy);
      }
    }
    this.missing.push({ model, entity, field, neededBy });
    return undefined;
  }

  private compare(index: number, previous: Snapshot): void {
    const cell = this.cells[index];
    if (sameCell(previous.cells[index], cell)) return;
    const { model, entity } = this.node;
    if (cell === undefined && model.conventions) return;
    const field = at(model.fields, index);
    const before = previous.row[index];
    if (index === model.version && previous.entity === entity) {
      throw invalid(
        model,
        `The version of ${label(model, entity)} was edited, but Ambit maintains it. To check the ` +
          'version that a caller saw, load with `{ expectedVersion }`.',
      );
    }
    // A new object that takes over a row brings its own values, as an insert would.
    const fixed = !field.updatable && (previous.entity === entity || !field.insertable);
    if (fixed && !model.key.includes(index)) return this.markDerived(index);
    const stored = storedOf(field, cell);
    if (stored === undefined && before == null) return;
    if (model.key.includes(index) && this.sameKey(index, stored, before)) return;
    this.row[index] = stored;
  }

  private followOwner(reference: Reference, index: number, owner: Draft): void {
    if (this.previous && this.stayed(reference, index, owner, this.previous)) return;
    const { fields, targetFields } = reference;
    for (let n = 0; n < fields.length; n++) {
      const field = at(targetFields, n);
      this.derive(at(fields, n), owner.row[field] ?? owner.provide(field, this.place(owner)));
    }
    const pointer = this.references[index];
    if (pointer !== undefined && pointer !== owner.node.entity) this.markOutdated(index);
  }

  /** Whether a stored child is with the owner that it had. If so, its key to it must be as it was. */
  private stayed(reference: Reference, index: number, owner: Draft, previous: Snapshot): boolean {
    const { model, entity } = this.node;
    const { fields, targetFields } = reference;
    // The server may have matched a spelling of the key that `sameKey` does not.
    const ownerBefore = owner.previous === this.formerOwner ? owner.previous : undefined;
    const isKept = (field: number, n: number): boolean => {
      const value = owner.row[at(targetFields, n)];
      if (ownerBefore && value === ownerBefore.row[at(targetFields, n)]) return true;
      return this.sameKey(field, value, previous.row[field]);
    };
    if (previous.entity !== entity || !fields.every(isKept)) return false;
    const pointer = this.references[index];
    const repointed =
      pointer !== previous.references[index] &&
      pointer !== undefined &&
      pointer !== owner.node.entity;
    if (!repointed && fields.every((field) => this.row[field] === previous.row[field])) return true;
    throw invalid(
      model,
      `The key to the owner of ${label(model, entity)} was edited while ${this.place(owner)} ` +
        'still holds it. To move or remove a child, take it out of its owner.',
    );
  }

  private place(owner: Draft): string {
    return `${owner.node.model.name}.${this.node.via?.name}`;
  }

  private followReference(reference: Reference, index: number): void {
    const { previous } = this;
    const { model, entity } = this.node;
    const target =
      reference.role === 'child' ? (this.references[index] ?? null) : this.references[index];
    if (target === undefined) {
      if (model.conventions) return;
      const was = previous?.entity === entity ? previous.references[index] : undefined;
      if (was != null) throw unset(model, entity, reference.name, 'null');
      for (const field of previous && previous.entity !== entity ? reference.fields : []) {
        const { virtual, nullable } = at(model.fields, field);
        if (virtual && nullable) this.row[field] = null;
      }
      return;
    }
    // A new object that takes over a row has edited only what it was given.
    const stored = previous?.entity === entity ? previous : undefined;
    const edited = (field: number): boolean =>
      stored ? this.row[field] !== stored.row[field] : this.cells[field] != null;
    if (stored && target === stored.references[index]) {
      if (reference.fields.some(edited)) this.markOutdated(index);
      return;
    }
    if (target === null && !stored && reference.fields.every(edited)) return;
    const values = target === null ? [] : this.valuesFor(reference, target, reference.name);
    const shared = (field: number): boolean =>
      !at(model.fields, field).nullable &&
      reference.fields.some((n) => at(model.fields, n).nullable);
    reference.fields.forEach((field, position) => {
      if (target === null && shared(field)) return;
      const value = target === null ? null : values[position];
      if (value !== undefined && edited(field) && !this.sameKey(field, value, this.row[field])) {
        throw invalid(
          model,
          `On ${label(model, entity)}, ${reference.name} and ${at(model.fields, field).name} were ` +
            'set to different targets. Set one of them, or both alike.',
        );
      }
      this.derive(field, value);
    });
  }

  private derive(field: number, value: Stored | undefined): void {
    const { previous } = this;
    const kept = previous && this.sameKey(field, value, previous.row[field]);
    this.row[field] = kept ? previous.row[field] : value;
    if (value === undefined || !at(this.node.model.fields, field).virtual) this.markDerived(field);
  }

  markDerived(field: number): void {
    this.derived = [...this.derived, field];
  }

  private markOutdated(reference: number): void {
    this.outdated = [...this.outdated, reference];
  }

  sameKey(index: number, a: Stored | undefined, b: Stored | undefined): boolean {
    if (a === b || a == null || b == null) return a === b;
    const field = at(this.node.model.fields, index);
    return (field.canonical(a) ?? a) === (field.canonical(b) ?? b);
  }
}
