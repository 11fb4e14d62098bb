import pg from 'pg';
import { DataSource, type DataSourceOptions, type EntityMetadata } from 'typeorm';
import { tableColumnsOf, withJunctions } from './members.js';
import { baseOf } from './metadata.js';
import type { MappingOptions } from './options.js';
import { clashesOf, share, storedTogether } from './shared-properties.js';

/** A TypeORM `DataSource` that runs no constructor of a domain class, neither to check it nor to load it. */
export class PlainDataSource extends DataSource {
  constructor(
    { entities, subscribers, namingStrategy, schema, conventions }: MappingOptions,
    more: object = {},
  ) {
    const own = {
      type: 'postgres',
      driver: pg,
      uuidExtension: 'pgcrypto',
      entitySkipConstructor: !conventions,
    };
    super({
      ...own,
      entities,
      subscribers,
      namingStrategy,
      schema,
      ...more,
    } as unknown as DataSourceOptions);
  }

  // TypeORM validates on an instance of each class, whose getters may need a constructor to have run.
  override async buildMetadatas(): Promise<void> {
    let built: EntityMetadata[] = [];
    Object.defineProperty(this, 'entityMetadatas', {
      configurable: true,
      get: () => built,
      set(metadatas: EntityMetadata[]) {
        built = metadatas;
        for (const metadata of built) metadata.create = (): object => ({});
      },
    });
    try {
      await super.buildMetadatas();
    } finally {
      for (const metadata of built) Reflect.deleteProperty(metadata, 'create');
      Object.defineProperty(this, 'entityMetadatas', { value: built, writable: true });
    }
  }

  // TypeORM would leave out the columns and join tables of a subclass whose sibling has the same property.
  override async synchronize(): Promise<void> {
    const clashes = clashesOf(this.entityMetadatas);
    const shared = await storedTogether(clashes, async (text, places) =>
      (await this.query<{ place: string }[]>(text, [places])).map(({ place }) => place),
    );
    // A new, empty column would hide the values that are stored in the sibling's.
    share(clashes, shared);
    const entities = withJunctions(this.entityMetadatas);
    const bases = entities.filter((entity) => baseOf(entity) === entity);
    for (const base of bases) base.columns = tableColumnsOf(base);
    this.entityMetadatas.splice(0, Infinity, ...entities);
    return super.synchronize();
  }
}

/** Has TypeORM's own loads start from the same blank instances as Ambit's. */
export function loadInto(metadata: EntityMetadata, blank: () => object): void {
  const create = metadata.create.bind(metadata);
  metadata.create = (runner, options): unknown =>
    options?.fromDeserializer && !options.pojo ? blank() : create(runner, options);
}
