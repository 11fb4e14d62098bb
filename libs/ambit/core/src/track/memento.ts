import { types } from 'node:util';
import { isObject, isPlain, refill } from '../base/objects.js';
import { at, type EntityModel, type Field, type Property } from '../model/model.js';
import { capture, cellFunctionsOf, Encoded, sameCell, type Cell } from './cells.js';
import { counterparts } from './counterpart.js';
import { eachEntity, holdersOf } from './entity-graph.js';
import { loadedSides } from './inverse-sides.js';
import { markAssigned } from './lazy.js';
import { eventListOf } from './recorded-events.js';
import { eachSnapshot, sameItems, type Snapshot } from './snapshot.js';

interface EntityState {
  readonly model: EntityModel;
  readonly entity: object;
  readonly cells: readonly Cell[];
  readonly relations: readonly unknown[];
  readonly events: number;
}

interface Layout {
  readonly relations: readonly Property[];
  readonly embeddedFields: readonly Field[];
}

const layouts = new WeakMap<EntityModel, Layout>();

/** The state of some aggregates, to be put back in place. */
export class Memento {
  private readonly seen = new Set<object>();
  private readonly arrays: { readonly array: unknown[]; readonly items: readonly unknown[] }[] = [];
  private readonly restorers: (() => void)[] = [];
  // State behind accessors, such as `#private` fields, can be reached only through the mapping.
  private readonly entities: EntityState[] = [];

  remember(root: EntityModel, aggregate: object): this {
    eachEntity(root, aggregate, (model, entity) => {
      const layout = layoutOf(model);
      this.seen.add(entity);
      for (const field of layout.embeddedFields) this.rememberHolders(field, entity);
      for (const field of model.fields) this.rememberValue(field.read(entity), true);
      const relations = layout.relations.map((relation) => relation.read(entity));
      for (const value of relations) if (Array.isArray(value)) this.rememberValue(value, false);
      this.rememberLoading(model, entity);
      const events = eventListOf(entity);
      this.rememberValue(events, false);
      this.rememberProperties(entity, false);
      const cells = cellFunctionsOf(model).capture(entity);
      this.entities.push({ model, entity, cells, relations, events: events?.length ?? 0 });
    });
    const counterpart = counterparts.get(aggregate);
    if (counterpart) this.restorers.push(counterpart.mark());
    return this;
  }

  /** Remembers objects that have no mapping, with the plain data in them. */
  rememberObjects(objects: Iterable<object>): this {
    for (const object of objects) {
      this.rememberValue(object, false);
      if (!this.seen.has(object)) this.rememberProperties(object, false);
    }
    return this;
  }

  /** Loading a relation edits a snapshot in place, along with its object. */
  rememberSnapshot(root: Snapshot | undefined): this {
    if (!root) return this;
    eachSnapshot(root, ({ references, links }) => {
      for (const array of [references, links] as unknown[][])
        if (array.length > 0) this.arrays.push({ array, items: array.slice() });
    });
    return this;
  }

  /** Whether the mapped state and the recorded events are still as they were remembered. */
  get isIntact(): boolean {
    return (
      this.entities.every(
        ({ model, entity, cells, relations, events }) =>
          cellFunctionsOf(model).matches(entity, cells) &&
          (eventListOf(entity)?.length ?? 0) === events &&
          layoutOf(model).relations.every((relation, n) => relation.read(entity) === relations[n]),
      ) && this.arrays.every(({ array, items }) => sameItems(array, items))
    );
  }

  restore(): void {
    for (const { array, items } of this.arrays) if (!sameItems(array, items)) refill(array, items);
    for (const restore of this.restorers) restore();
    for (const { model, entity, cells, relations } of this.entities) {
      model.fields.forEach((field, index) => {
        const cell = cells[index];
        if (field.virtual || sameCell(cell, capture(field, entity))) return;
        field.write(entity, cell instanceof Encoded ? field.decode(cell.text) : cell);
      });
      layoutOf(model).relations.forEach((relation, index) => {
        if (relation.read(entity) !== relations[index]) relation.write(entity, relations[index]);
      });
    }
  }

  private rememberLoading({ inverses, lazy }: EntityModel, entity: object): void {
    if (lazy.length > 0) this.restorers.push(markAssigned(entity));
    if (inverses.length === 0) return;
    const sides = loadedSides.get(entity);
    this.restorers.push(() => loadedSides.set(entity, sides));
  }

  private rememberHolders({ name: path }: Field, entity: object): void {
    const names = path.split('.');
    [entity, ...holdersOf(entity, path)].slice(0, names.length - 1).forEach((holder, depth) => {
      const name = at(names, depth);
      const embedded: unknown = Reflect.get(holder, name);
      this.rememberValue(embedded, true);
      this.restorers.push(() => {
        if (Reflect.get(holder, name) !== embedded) Reflect.set(holder, name, embedded);
      });
    });
  }

  // An instance that is not mapped may be a service or a socket, which must not be rewound.
  private rememberValue(value: unknown, mapped: boolean): void {
    if (!isObject(value) || this.seen.has(value)) return;
    if (Array.isArray(value)) {
      this.seen.add(value);
      this.arrays.push({ array: value, items: value.slice() });
      for (const item of value) this.rememberValue(item, mapped);
      return;
    }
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
    const keys = Reflect.ownKeys(holder);
    const descriptors = keys.map(
      (key) => Reflect.getOwnPropertyDescriptor(holder, key) as PropertyDescriptor,
    );
    for (const { value } of descriptors) this.rememberValue(value, mapped);
    this.restorers.push(() => {
      const kept = new Set(keys);
      for (const key of Reflect.ownKeys(holder))
        if (!kept.has(key)) Reflect.deleteProperty(holder, key);
      keys.forEach((key, index) => Reflect.defineProperty(holder, key, at(descriptors, index)));
    });
  }
}

function layoutOf(model: EntityModel): Layout {
  let layout = layouts.get(model);
  if (!layout) {
    layout = {
      relations: [...model.owned, ...model.references, ...model.links, ...model.inverses],
      embeddedFields: model.fields.filter(({ virtual, name }) => !virtual && name.includes('.')),
    };
    layouts.set(model, layout);
  }
  return layout;
}
