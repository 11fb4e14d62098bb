import type { Class, NamedSchema } from '../api/unit.js';
import { AmbitError } from '../base/ambit-error.js';
import { isObject } from '../base/objects.js';
import { show } from '../base/show.js';
import { unmerged } from '../model/merged-class.js';
import { at, type EntityModel } from '../model/model.js';
import type { Store } from './store.js';

/** Which class is mapped how, and in which store. */
export class Registry {
  readonly stores: readonly Store[];
  /** The order in which a flush locks rows in them. A coordinator makes it that of its commits. */
  writeOrder: readonly Store[];
  /** The models whose loaded instances lack something that their constructor sets. */
  readonly incomplete: EntityModel[] = [];
  private readonly byPrototype = new Map<object, EntityModel>();
  private readonly homes = new Map<EntityModel, Store>();

  constructor(private readonly named: ReadonlyMap<string, Store>) {
    this.stores = [...named.values()];
    this.writeOrder = this.stores;
    for (const [name, store] of named) {
      for (const model of store.models) {
        const rival = this.byPrototype.get(model.type.prototype);
        if (rival) {
          throw new AmbitError(
            'UNSUPPORTED_MAPPING',
            `${model.name} is mapped twice, in ${this.nameOf(this.storeOf(rival))} and in ${name}. ` +
              'A class has one mapping, in one database.',
          );
        }
        this.byPrototype.set(model.type.prototype, model);
        this.homes.set(model, store);
        if (model.unsetMembers.length > 0) this.incomplete.push(model);
      }
    }
  }

  storeOf(model: EntityModel): Store {
    return this.homes.get(model) as Store;
  }

  /** The store of that name, or the first. */
  storeNamed(name: string | undefined): Store {
    const store = name === undefined ? at(this.stores, 0) : this.named.get(name);
    if (store) return store;
    const names = [...this.named.keys()].join(', ');
    throw new AmbitError(
      'INVALID_OPTION',
      `There is no database ${show(name)}. There is: ${names}.`,
    );
  }

  nameOf(store: Store): string {
    return at([...this.named.keys()], this.stores.indexOf(store));
  }

  rootModel(type: Class): EntityModel {
    return this.root(type?.prototype, type?.name ?? show(type));
  }

  /** As `rootModel`, also for a schema. */
  rootFor(type: Class | NamedSchema): EntityModel {
    const isSchema = isObject(type) && 'options' in type;
    return this.rootModel(isSchema ? this.classOf(type as NamedSchema) : (type as Class));
  }

  /** The class that a schema maps, which a store has made if the schema names none. */
  classOf({ options: { name, target } }: NamedSchema): Class {
    const model = [...this.homes.keys()].find((each) => each.isClassless && each.name === name);
    const type = typeof target === 'function' ? target : model?.type;
    return (type ?? { name }) as Class;
  }

  modelOf(aggregate: unknown): EntityModel {
    const prototype = isObject(aggregate)
      ? (Object.getPrototypeOf(aggregate) as object)
      : undefined;
    return this.root(prototype, prototype?.constructor?.name ?? show(aggregate));
  }

  private root(prototype: object | undefined, name: string): EntityModel {
    const model = prototype && this.byPrototype.get(prototype);
    if (!model) {
      const base = prototype && unmerged(prototype);
      if (base && base !== prototype) return this.root(base, base.constructor.name);
      const message = `${name} is not mapped. Add its mapping to the \`entities\` of a database.`;
      throw new AmbitError('NOT_MAPPED', message, { aggregate: name });
    }
    if (model.refusal) throw model.refusal;
    if (model.owner) {
      const message =
        `${name} is not an aggregate root: ${model.owner.name} owns it, through a relation with ` +
        `\`cascade\` or the option \`aggregates\`. Load the ${model.owner.name} and change it there.`;
      throw new AmbitError('NOT_MAPPED', message, { aggregate: name });
    }
    return model;
  }
}
