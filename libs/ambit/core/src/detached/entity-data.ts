import { isObject, isPlain } from '../base/objects.js';
import { show } from '../base/show.js';
import {
  at,
  propertyNames,
  topName,
  type EntityModel,
  type ForeignKey,
  type Property,
  type Row,
} from '../model/model.js';
import { mappedPath } from '../query/getters.js';
import { isStub } from '../track/stubs.js';
import type { Place } from './place.js';
import { revived } from './values.js';

const mappedNames = new WeakMap<EntityModel, Set<string>>();

/** What was given for one entity: an instance of its class, or any other object. */
export class EntityData {
  /** The data's name for each mapped property that it has, which may be a getter's. */
  private readonly names = new Map<string, string>();
  /** Its properties that the class does not map. */
  readonly unmapped: string[] = [];
  readonly source: object;
  private readonly isInstance: boolean;

  constructor(
    readonly model: EntityModel,
    source: unknown,
    readonly place: Place,
  ) {
    this.source = objectAt(source, place);
    // A class that the store made would adopt an object literal.
    this.isInstance = !isPlain(this.source) && model.modelOf(this.source) !== undefined;
    let mapped = mappedNames.get(model);
    if (!mapped) mappedNames.set(model, (mapped = propertyNames(model)));
    for (const name of Object.keys(this.source)) {
      const own = mapped.has(name) ? name : mappedPath(model, name);
      if (!mapped.has(own)) this.unmapped.push(name);
      else if (own === name || !this.names.has(own)) this.names.set(own, name);
    }
  }

  /** The class of an instance. */
  get ownModel(): EntityModel | undefined {
    return this.isInstance ? this.model.modelOf(this.source) : undefined;
  }

  /** Whether it has more to say than a key. */
  hasMoreThan(fields: readonly number[]): boolean {
    const keys = fields.map((index) => topName(at(this.model.fields, index)));
    return !isStub(this.source) && [...this.names.keys()].some((name) => !keys.includes(name));
  }

  placeOf(property: Property): Place {
    return this.place.at(this.pathOf(property).join('.'));
  }

  /** `undefined` if it was left out. */
  read(property: Property): unknown {
    if (this.isInstance) return property.read(this.source);
    let value: unknown = this.source;
    const path = this.pathOf(property);
    for (let depth = 0; depth < path.length && value != null; depth++) {
      const holder = depth === 0 ? this.source : this.embedded(value, path.slice(0, depth));
      const name = at(path, depth);
      value =
        isPlain(holder) && !Object.hasOwn(holder, name) ? undefined : Reflect.get(holder, name);
    }
    return value;
  }

  /** The stored form of these fields, as far as the data or its references give them. */
  row(fields: readonly number[]): Row {
    const row: Row = [];
    for (const index of fields) {
      const field = at(this.model.fields, index);
      const given = field.virtual ? undefined : this.read(field);
      if (given != null) row[index] = revived(field, given, undefined, this.placeOf(field)).text;
    }
    for (const reference of this.model.references) {
      const isWanted = reference.fields.some((n) => fields.includes(n) && row[n] === undefined);
      const given = isWanted ? this.read(reference) : undefined;
      if (given == null) continue;
      const key = keyOf(reference, given, this.placeOf(reference));
      reference.fields.forEach((field, n) => (row[field] ??= key[n]));
    }
    return row;
  }

  private embedded(value: unknown, path: readonly string[]): object {
    return objectAt(value, this.place.at(path.join('.')));
  }

  private pathOf({ name }: Property): string[] {
    const [top = '', ...rest] = name.split('.');
    return [this.names.get(top) ?? top, ...rest];
  }
}

/** The values that a foreign key would hold for an object, or for a bare key. */
export function keyOf({ target, targetFields }: ForeignKey, given: unknown, place: Place): Row {
  if (!isObject(given) && targetFields.length === 1)
    return [revived(at(target.fields, at(targetFields, 0)), given, undefined, place).text];
  const row = new EntityData(target, given, place).row(targetFields);
  return targetFields.map((field) => row[field]);
}

/** What was given for a relation, as a list, each item with its place. */
export function itemsAt(given: unknown, many: boolean, place: Place): [unknown, Place][] {
  if (!many) return given === null ? [] : [[given, place]];
  if (!Array.isArray(given)) throw place.invalid(`must be a list, not ${show(given)}`);
  return Array.from(given, (item, index) => [item, place.item(index)]);
}

function objectAt(value: unknown, place: Place): object {
  if (isObject(value) && Object.prototype.toString.call(value) === '[object Object]') return value;
  throw place.invalid(`must be an object, not ${show(value)}`);
}
