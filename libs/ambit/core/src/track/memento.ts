import { types } from 'node:util';
import { isObject, isPlain } from '../base/objects.js';
import type { EntityModel, Field, Property } from '../model/model.js';
import { capture, Encoded, sameCell } from './cells.js';
import { eachEntity, holdersOf } from './entity-graph.js';

/** The state of some aggregates, to be put back in place. */
export class Memento {
  private readonly seen = new Set<object>();
  private readonly restorers: (() => void)[] = [];
  // State behind accessors, such as `#private` fields, can be reached only through the mapping.
  private readonly mappedRestorers: (() => void)[] = [];

  remember(root: EntityModel, aggregate: object): void {
    eachEntity(root, aggregate, (model, entity) => {
      this.seen.add(entity);
      for (const field of model.fields) this.rememberField(field, entity);
      for (const relation of [...model.owned, ...model.references, ...model.links]) {
        this.rememberRelation(relation, entity);
      }
      this.rememberProperties(entity, false);
    });
  }

  restore(): void {
    for (const restore of this.restorers) restore();
    for (const restore of this.mappedRestorers) restore();
  }

  private rememberField(field: Field, entity: object): void {
    if (field.virtual) return;
    const names = field.name.split('.');
    [entity, ...holdersOf(entity, field.name)]
      .slice(0, names.length - 1)
      .forEach((holder, depth) => {
        const name = names[depth] as string;
        const embedded: unknown = Reflect.get(holder, name);
        this.rememberValue(embedded, true);
        this.mappedRestorers.push(() => {
          if (Reflect.get(holder, name) !== embedded) Reflect.set(holder, name, embedded);
        });
      });
    this.rememberValue(field.read(entity), true);
    const cell = capture(field, entity);
    this.mappedRestorers.push(() => {
      if (sameCell(cell, capture(field, entity))) return;
      field.write(entity, cell instanceof Encoded ? field.decode(cell.text) : cell);
    });
  }

  private rememberRelation(relation: Property, entity: object): void {
    const value = relation.read(entity);
    if (Array.isArray(value)) this.rememberValue(value, false);
    this.mappedRestorers.push(() => {
      if (relation.read(entity) !== value) relation.write(entity, value);
    });
  }

  // An instance that is not mapped may be a service or a socket, which must not be rewound.
  private rememberValue(value: unknown, mapped: boolean): void {
    if (!isObject(value) || this.seen.has(value)) return;
    const restore = this.contentsRestorer(value, mapped);
    if (restore) this.restorers.push(restore);
    else if (mapped || isPlain(value)) {
      this.seen.add(value);
      this.rememberProperties(value, mapped);
    }
  }

  private contentsRestorer(value: object, mapped: boolean): (() => void) | undefined {
    if (types.isDate(value)) {
      const time = value.getTime();
      return () => value.setTime(time);
    }
    if (types.isUint8Array(value)) {
      const bytes = Uint8Array.from(value);
      return () => value.set(bytes);
    }
    if (!types.isMap(value) && !types.isSet(value)) return undefined;
    this.seen.add(value);
    const entries = [...value.entries()];
    for (const [, item] of entries) this.rememberValue(item, mapped);
    return () => {
      value.clear();
      for (const [key, item] of entries) {
        if (types.isMap(value)) value.set(key, item);
        else value.add(item);
      }
    };
  }

  private rememberProperties(holder: object, mapped: boolean): void {
    const properties = new Map<PropertyKey, PropertyDescriptor>();
    for (const key of Reflect.ownKeys(holder)) {
      const descriptor = Reflect.getOwnPropertyDescriptor(holder, key) as PropertyDescriptor;
      properties.set(key, descriptor);
      this.rememberValue(descriptor.value, mapped);
    }
    this.restorers.push(() => {
      for (const key of Reflect.ownKeys(holder)) {
        if (!properties.has(key)) Reflect.deleteProperty(holder, key);
      }
      for (const [key, descriptor] of properties) Reflect.defineProperty(holder, key, descriptor);
    });
  }
}
