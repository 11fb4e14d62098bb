import { AmbitError } from 'ambit-uow';
import type { EntityMetadata } from 'typeorm';
import { baseOf } from './metadata.js';

/** What a mapping has that Ambit cannot honour. It is collected, so that one error can list it all. */
export class Problems {
  private readonly found = new Map<string, AmbitError>();
  private readonly byFamily = new Map<EntityMetadata, AmbitError>();

  /** @param tracked The classes whose problems stop the start. Any other fails when it is used. */
  constructor(private readonly tracked: ReadonlySet<EntityMetadata>) {}

  /** A problem of no class always stops the start. */
  add(error: AmbitError, ...entities: EntityMetadata[]): void {
    for (const entity of entities)
      if (!this.byFamily.has(baseOf(entity))) this.byFamily.set(baseOf(entity), error);
    if (entities.length === 0 || entities.some((entity) => this.tracked.has(entity)))
      this.found.set(error.message, error);
  }

  /** Gives `undefined` if the step refuses the mapping. */
  attempt<T>(step: () => T, ...entities: EntityMetadata[]): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof AmbitError) || error.code !== 'UNSUPPORTED_MAPPING') throw error;
      this.add(error, ...entities);
      return undefined;
    }
  }

  of(entity: EntityMetadata): AmbitError | undefined {
    return this.byFamily.get(baseOf(entity));
  }

  throwIfAny(): void {
    const [first, ...others] = this.found.values();
    if (!first) return;
    if (others.length === 0) throw first;
    const lines = [...this.found.keys()].map((message) => `\n- ${message}`).join('');
    throw new AmbitError(
      'UNSUPPORTED_MAPPING',
      `The mapping has ${this.found.size} things that Ambit cannot honour:${lines}`,
      { aggregate: first.aggregate },
    );
  }
}
