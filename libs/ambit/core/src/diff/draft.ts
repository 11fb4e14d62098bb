import { identityOf, label } from '../store/identity.js';
import {
  at,
  mapped,
  type EntityModel,
  type ForeignKey,
  type Reference,
  type Row,
  type Stored,
} from '../store/model.js';
import { isObject, isPlain } from '../track/entity-graph.js';
import { capture, sameCell, storedOf, type Cell, type Snapshot } from '../track/snapshot.js';
import { checkRelations } from './check-relations.js';
import { invalid, unset, type Node } from './outline.js';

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
  readonly derived: number[] = [];
  /** References whose key was changed through its own property. */
  readonly outdated: number[] = [];

  constructor(
    readonly node: Node,
    readonly previous: Snapshot | undefined,
    private readonly owner: Draft | undefined,
    private readonly missing: MissingKey[],
  ) {
    const { model, entity } = node;
    this.row = new Array(model.fields.length);
    this.cells = new Array(model.fields.length);
    for (let index = 0; index < model.fields.length; index++) this.readField(index);
    if (!previous) for (const index of model.key) this.row[index] ??= undefined;
    this.references = mapped(model.references, (reference) => reference.read(entity));
    for (let index = 0; index < model.references.length; index++) {
      const reference = at(model.references, index);
      if (reference.role === 'owner') this.followOwner(reference, index);
      else this.followReference(reference, index);
    }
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

  private readField(index: number): void {
    const { previous } = this;
    const { model, entity } = this.node;
    const field = at(model.fields, index);
    const cell = (this.cells[index] = capture(field, entity));
    if (!previous) {
      this.row[index] = field.insertable ? storedOf(field, cell) : undefined;
      return;
    }
    const before = (this.row[index] = previous.row[index]);
    if (sameCell(previous.cells[index], cell)) return;
    if (index === model.version && previous.entity === entity) {
      throw invalid(
        model,
        `The version of ${label(model, entity)} was edited, but Ambit maintains it. To check the ` +
          'version that a caller saw, load with `{ expectedVersion }`.',
      );
    }
    // A new object that takes over a row brings its own values, as an insert would.
    const fixed = !field.updatable && (previous.entity === entity || !field.insertable);
    if (fixed && !model.key.includes(index)) return void this.derived.push(index);
    const stored = storedOf(field, cell);
    if (stored === undefined && before == null) return;
    if (model.key.includes(index) && this.sameKey(index, stored, before)) return;
    this.row[index] = stored;
  }

  private followOwner(reference: Reference, index: number): void {
    const { owner, previous } = this;
    const { model, entity } = this.node;
    if (!owner) return;
    const neededBy = `${owner.node.model.name}.${this.node.via?.name}`;
    const values = reference.targetFields.map((field) => owner.provide(field, neededBy));
    const stayed =
      previous?.entity === entity &&
      reference.fields.every((field, n) => this.sameKey(field, values[n], previous.row[field]));
    const pointer = this.references[index];
    if (stayed) {
      const repointed =
        pointer !== previous.references[index] &&
        pointer !== undefined &&
        pointer !== owner.node.entity;
      if (repointed || reference.fields.some((field) => this.row[field] !== previous.row[field])) {
        throw invalid(
          model,
          `The key to the owner of ${label(model, entity)} was edited while ${neededBy} still ` +
            'holds it. To move or remove a child, take it out of its owner.',
        );
      }
      return;
    }
    reference.fields.forEach((field, n) => this.derive(field, values[n]));
    if (pointer !== undefined && pointer !== owner.node.entity) this.outdated.push(index);
  }

  private followReference(reference: Reference, index: number): void {
    const { previous } = this;
    const { model, entity } = this.node;
    const target =
      reference.role === 'child' ? (this.references[index] ?? null) : this.references[index];
    if (target === undefined) {
      const was = previous?.entity === entity ? previous.references[index] : undefined;
      if (was != null) throw unset(model, entity, reference.name, 'null');
      for (const field of previous && previous.entity !== entity ? reference.fields : []) {
        const { virtual, nullable } = at(model.fields, field);
        if (virtual && nullable) this.row[field] = null;
      }
      return;
    }
    const edited = (field: number): boolean =>
      previous ? this.row[field] !== previous.row[field] : this.row[field] != null;
    if (previous && target === previous.references[index]) {
      if (reference.fields.some(edited)) this.outdated.push(index);
      return;
    }
    if (target === null && !previous && reference.fields.every(edited)) return;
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
    if (value === undefined || !at(this.node.model.fields, field).virtual) this.derived.push(field);
  }

  sameKey(index: number, a: Stored | undefined, b: Stored | undefined): boolean {
    if (a === b || a == null || b == null) return a === b;
    const field = at(this.node.model.fields, index);
    return (field.canonical(a) ?? a) === (field.canonical(b) ?? b);
  }
}
