import type { EntityMetadata } from 'typeorm';

// TypeORM's entry point does not export this class.
export type ColumnMetadata = EntityMetadata['columns'][number];
