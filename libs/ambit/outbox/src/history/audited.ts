import {
  invalidOption,
  isKindOf,
  show,
  type EntityModel,
  type Runtime,
  type Store,
} from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { HistoryOptions } from './api.js';

/** Which aggregates have a history, and which of their fields stay out of it. */
export class Audited {
  readonly stores: readonly Store[];
  private readonly roots: readonly EntityModel[];
  private readonly secrets = new Map<EntityModel, Set<number>>();

  constructor({ registry }: Runtime, { aggregates, secrets = [] }: HistoryOptions) {
    if (!Array.isArray(aggregates) || aggregates.length === 0) {
      throw invalidOption('aggregates', aggregates, 'an array of one or more classes');
    }
    if (!Array.isArray(secrets)) throw invalidOption('secrets', secrets, 'an array');
    this.roots = aggregates.map((type) => registry.rootModel(type));
    this.stores = [...new Set(this.roots.map((model) => registry.storeOf(model)))];
    const models = this.stores.flatMap((store) => store.models);
    for (const secret of secrets) this.hide(models, secret);
  }

  modelOf(aggregate: object): EntityModel | undefined {
    return this.roots.find((model) => model.modelOf(aggregate));
  }

  covers({ family }: EntityModel): boolean {
    return this.roots.some((model) => model.family === family);
  }

  /** Whether the aggregates of just this class are recorded. */
  includes(model: EntityModel): boolean {
    return this.roots.some((root) => isKindOf(model, root));
  }

  isSecret({ family }: EntityModel, field: number): boolean {
    return this.secrets.get(family)?.has(field) ?? false;
  }

  /** Whether the class of this name has any. */
  hasSecrets(type: string): boolean {
    return this.stores.some(({ models }) =>
      models.some(({ name, family }) => name === type && this.secrets.has(family)),
    );
  }

  // A misspelt secret would be recorded for ever, so each must name a field.
  private hide(models: readonly EntityModel[], secret: string): void {
    let found = false;
    for (const { name: type, fields, key, family } of models) {
      fields.forEach(({ name }, index) => {
        if (!`${type}.${name}.`.startsWith(`${secret}.`) || secret === type) return;
        if (key.includes(index)) {
          throw new AmbitError(
            'INVALID_OPTION',
            `${secret} is a key, which history cannot leave out.`,
          );
        }
        this.secrets.set(family, (this.secrets.get(family) ?? new Set<number>()).add(index));
        found = true;
      });
    }
    if (found) return;
    throw new AmbitError(
      'INVALID_OPTION',
      `The secret ${show(secret)} is no mapped property. Write it as \`Class.property\`.`,
    );
  }
}
