import type { Class } from 'ambit-uow';
import type { EntitySchema, NamingStrategyInterface } from 'typeorm';

/** How classes map to tables. The names that TypeORM has mean what they mean there. */
export interface MappingOptions {
  /** `EntitySchema`s, or decorated classes. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- A schema is invariant in its entity.
  readonly entities: readonly (EntitySchema<any> | Class)[];
  /** Classes decorated with `@EventSubscriber()`. */
  readonly subscribers?: readonly Class[];
  readonly namingStrategy?: NamingStrategyInterface;
  /** The schema of the entities that name none. */
  readonly schema?: string;
  /** Makes blank instances of the classes that need their constructor, as for `#private` fields. */
  readonly factories?: Iterable<readonly [Class, () => object]>;
  /** With `'typeorm'`, a mapping means what it means in TypeORM, and `cascade` owns nothing. */
  readonly conventions?: 'typeorm';
  /** What each of these roots owns, in place of `cascade`: `{ root: Order, owns: ['lines'] }`. */
  readonly aggregates?: readonly {
    readonly root: MappingOptions['entities'][number];
    readonly owns: readonly string[];
  }[];
}

/** The options that also go with an application's own data source. */
export type ModelOptions = Pick<MappingOptions, 'factories' | 'conventions' | 'aggregates'>;

export const MODEL_OPTIONS = ['factories', 'conventions', 'aggregates'];
export const MAPPING_OPTIONS = [
  'entities',
  'subscribers',
  'namingStrategy',
  'schema',
  ...MODEL_OPTIONS,
];
