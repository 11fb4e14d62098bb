import type { Class } from '../api/unit.js';
import type { AmbitError } from '../base/ambit-error.js';

/** A value in the store's own text form. */
export type Stored = string | null;

/** A value for each field. `undefined` is "not known" when read, and "the default" when written. */
export type Row = (Stored | undefined)[];

/** A property of an entity, possibly inside an embedded value. */
export interface Property {
  /** Its dotted path. */
  readonly name: string;
  /** The application sees a promise, and `read` and `write` deal in its value. */
  readonly lazy?: boolean;
  read(entity: object): unknown;
  /** Does nothing on a frozen object. */
  write(entity: object, value: unknown): void;
}

export interface Field extends Property {
  /** Stored, but with no property on the class: a foreign key, say. */
  readonly virtual: boolean;
  readonly insertable: boolean;
  readonly updatable: boolean;
  readonly nullable: boolean;
  /** The store gives the value: when an insert has none, or on every write. */
  readonly generated?: 'default' | 'always' | undefined;
  /** PostgreSQL's name for the type, as `int4`, `timestamptz` or `_text` (an array), or `enum`. */
  readonly type: string;
  /** Its collation holds different texts to be equal, and only the store can tell which. */
  readonly nondeterministic?: boolean;
  /** A transformer stands between the property and the column. */
  readonly transformed?: boolean;
  /** The labels of an enum, in its own order. */
  readonly labels?: readonly string[] | undefined;
  /** The option of `createAmbit`, which the core sets. */
  enumOrder?: 'declared' | 'text';
  /** In a key: an insert cannot return it, so it must be generated beforehand. */
  readonly reservedFirst?: boolean;
  /** The relation whose ids, or their count, it reads from other rows of its own row's tenant. */
  readonly idsOf?: string | undefined;
  encode(value: unknown): Stored;
  decode(stored: Stored): unknown;
  /** The property's value for one that came through JSON or a form. It throws if there is none. */
  revive?(given: unknown, current: unknown): unknown;
  /** The canonical text of a key value, or `undefined` if the column could never hold it. */
  canonical(text: string): string | undefined;
}

/** Fields that hold the values of fields of another entity. */
export interface ForeignKey {
  readonly fields: readonly number[];
  readonly target: EntityModel;
  readonly targetFields: readonly number[];
}

/** What a relation passes on to the other aggregates that it holds. */
export interface Cascade {
  /** One that is not stored is added along with this entity. */
  readonly insert: boolean;
  /** The values of an untracked object are given to the stored entity that has its key. */
  readonly update: boolean;
  readonly remove: boolean;
  readonly softRemove: boolean;
}

/** The options of a relation that leads to other aggregates. */
export interface Peer {
  readonly eager: boolean;
  /** Whether its edits are written. */
  readonly persisted: boolean;
  readonly cascade: Cascade;
}

/** A relation to one entity, whose key this entity's row holds. */
export interface Reference extends Property, ForeignKey, Peer {
  /** `owner`: the target owns this entity. `child`: this entity owns the target. */
  readonly role: 'peer' | 'owner' | 'child';
}

/** What becomes of a child's row. `nullify` keeps it, with a null key to its owner. */
export type Fate = 'delete' | 'soft-delete' | 'nullify' | 'keep';

/** What a relation does to a child that loses its owner. */
export interface Removal {
  /** The child is taken out of an owner that stays. */
  readonly onUnlink: Fate;
  /** The owner's row is deleted. */
  readonly onDelete: Fate;
  /** The owner is soft-deleted. A child with no delete date only passes that on to its own. */
  readonly onSoftDelete: Extract<Fate, 'soft-delete' | 'keep'>;
  /** The fields of the child that `nullify` empties. */
  readonly nullified: readonly number[];
}

/** A relation to children, which are loaded and written with their owner. */
export interface Owned extends Property {
  readonly many: boolean;
  readonly target: EntityModel;
  /** In the child when its role is `owner`, in the owner when its role is `child`. */
  readonly reference: Reference;
  readonly removal: Removal;
}

/** A many-to-many relation, whose junction rows belong to this entity. */
export interface Links extends Property, Peer {
  readonly junction: EntityModel;
  readonly toOwner: ForeignKey;
  readonly toTarget: ForeignKey;
}

/** The far side of a reference or of links. It is absent until it is included. */
export interface Inverse extends Property, Peer {
  readonly target: EntityModel;
  /** The relation of `target` that has the foreign key, or the junction rows. */
  readonly writer: Reference | Links;
  readonly many: boolean;
  /** A value that it is given before it is loaded replaces what is stored, and does not add to it. */
  readonly replaces: boolean;
  /** What becomes of an entity that is taken out of it. For links it is `nullify`: the link goes. */
  readonly onUnlink: Fate;
  /** The property that does the writing, as `Class.property`. */
  readonly writtenBy: string;
  /** The entities that `other` points at through that property. */
  targetsOf(other: object): unknown[];
}

/** All that the tracker knows about a mapped class. */
export interface EntityModel {
  readonly name: string;
  readonly type: Class;
  /** Its mapping names no class, so `type` is one that the store made. */
  readonly isClassless?: boolean;
  /** The base of its inheritance tree. A family shares one identity space and one field order. */
  readonly family: EntityModel;
  /** The model that owns this one. Roots have none. */
  readonly owner: EntityModel | undefined;
  /** With `typeorm`, what was not loaded is absent, and `undefined` leaves what is stored alone. */
  readonly conventions: 'typeorm' | undefined;
  readonly fields: readonly Field[];
  readonly key: readonly number[];
  /** Every root has one. It is virtual when the mapping has no version column. */
  readonly version: number | undefined;
  readonly deleteDate: number | undefined;
  /** The field that tells the classes of a family apart. It reads the same from any object. */
  readonly discriminator?: number | undefined;
  readonly references: readonly Reference[];
  readonly owned: readonly Owned[];
  readonly links: readonly Links[];
  readonly inverses: readonly Inverse[];
  /** The relations that have no join column or join table on either side. */
  readonly oneSided: readonly Property[];
  /** Why it cannot be used. Only a class that Ambit was not asked to track can have one. */
  readonly refusal: AmbitError | undefined;
  /** Those of its relations that are lazy. */
  readonly lazy: readonly Property[];
  /** The fields that the tenant and the custom filters read, as far as seen. Kept on the family. */
  readonly filteredFields: number[];
  /** Whether the tenant or a custom filter applies to it. Kept on the family. */
  isFiltered: boolean;
  /** The field that holds the tenant, if it has one. Kept on the family. */
  tenantField?: number;
  /** What its constructor would set and a loaded instance lacks, for an error to name. */
  readonly unsetMembers: readonly string[];
  /** An instance with no state. */
  blank(): object;
  /** An instance for a new row: with its fields' initial values, if the constructor does no more. */
  create(): object;
  /** Sets every mapped property from a loaded row. */
  assign(entity: object, row: Row): void;
  /** The model of this class or of a mapped subclass, whichever `entity` is. */
  modelOf(entity: object): EntityModel | undefined;
}

/** Whether it has no relation that is loaded or written. */
export function isFlat({ references, owned, links }: EntityModel): boolean {
  return references.length + owned.length + links.length === 0;
}

export function isJson({ type }: Field): boolean {
  return type === 'jsonb' || type === 'json';
}

/** One empty array for all, which must not be added to. */
export const NONE: never[] = [];

/** As `list.map`, but every empty result is `NONE`. */
export function mapped<T, Result>(
  list: readonly T[],
  map: (item: T, index: number) => Result,
): Result[] {
  return list.length === 0 ? NONE : list.map(map);
}

/** As `list.flatMap`, which V8 runs several times more slowly. */
export function flatMapped<T, Result>(
  list: readonly T[],
  map: (item: T, index: number) => readonly Result[],
): Result[] {
  const results: Result[] = [];
  list.forEach((item, index) => {
    for (const result of map(item, index)) results.push(result);
  });
  return results;
}

/** Reads an index that the model guarantees. */
export function at<T>(list: readonly T[], index: number): T {
  return list[index] as T;
}

/** The property of the entity itself that holds a mapped property, or its embedded value. */
export function topName({ name }: Property): string {
  return at(name.split('.'), 0);
}

/** The entity's own properties that are mapped. */
export function propertyNames({
  fields,
  references,
  owned,
  links,
  inverses,
}: EntityModel): Set<string> {
  const columns = fields.filter(({ virtual }) => !virtual);
  return new Set([...columns, ...references, ...owned, ...links, ...inverses].map(topName));
}
