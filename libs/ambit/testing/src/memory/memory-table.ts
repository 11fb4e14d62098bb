import { at, identityOf, type EntityModel, type Row, type UniqueKey } from '@ambit/core/internal';
import {
  mappedForeignKeys,
  mappedUniques,
  type ForeignKeyConstraint,
  type Mapping,
  type Table,
  type UniqueConstraint,
} from '@ambit/typeorm/internal';
import { copiesIn, type Copies } from './computed.js';

/** A stored row, which is never edited. `model` is the class that it was inserted as. */
export interface StoredRow {
  readonly model: EntityModel;
  readonly row: Readonly<Row>;
}

export interface Unique extends UniqueConstraint {
  /** It is checked at the commit. */
  readonly deferred: boolean;
}

export interface ForeignKey extends Omit<ForeignKeyConstraint, 'target'>, Unique {
  readonly holder: MemoryTable;
  readonly target: MemoryTable;
}

/** A table's constraints, as its mapping declares them. */
export class MemoryTable {
  readonly model: EntityModel;
  readonly primaryKey: Unique;
  readonly uniques: readonly Unique[];
  readonly foreignKeys: ForeignKey[] = [];
  readonly referrers: ForeignKey[] = [];
  readonly copies: Copies;

  constructor(readonly mapped: Table) {
    const [primaryKey, ...uniques] = mappedUniques(mapped).map((unique) => this.timed(unique));
    this.model = at(mapped.models, 0);
    this.primaryKey = primaryKey as Unique;
    this.uniques = uniques;
    this.copies = copiesIn(mapped);
  }

  /** The table of each model, junctions too. */
  static allOf(mapping: Mapping): Map<EntityModel, MemoryTable> {
    const tables = new Map(mapping.tables.map((mapped) => [mapped, new MemoryTable(mapped)]));
    for (const [mapped, holder] of tables) {
      for (const declared of mappedForeignKeys(mapped, mapping)) {
        const target = tables.get(declared.target) as MemoryTable;
        const key = { ...holder.timed(declared), holder, target };
        holder.foreignKeys.push(key);
        target.referrers.push(key);
      }
    }
    return new Map(
      [...tables].flatMap(([{ models }, table]) => models.map((model) => [model, table] as const)),
    );
  }

  get name(): string {
    return this.mapped.metadata.tableName;
  }

  /** The unique indexes that have a condition in SQL, which this store cannot enforce. */
  get partialUniques(): UniqueKey[] {
    const { metadata, columns: all } = this.mapped;
    return metadata.indices
      .filter(({ isUnique, where }) => isUnique && where)
      .map(({ columns }) => ({
        fields: columns.map((one) => all.findIndex((c) => c.databaseName === one.databaseName)),
        deferrable: false,
        isPartial: true,
      }));
  }

  keyOf(row: Readonly<Row>): string {
    return this.valueOf(row, this.model.key) as string;
  }

  /** These fields as one string, or `undefined` if one of them is null. */
  valueOf(row: Readonly<Row>, fields: readonly number[]): string | undefined {
    return identityOf(this.model, row as Row, fields);
  }

  /** What to lock for a row, or for a value of a unique constraint. */
  resource(value: string, constraint: Unique = this.primaryKey): string {
    return `${this.mapped.sql}\0${constraint.name}\0${value}`;
  }

  columnNames(fields: readonly number[]): string[] {
    return fields.map((field) => at(this.mapped.columns, field).databaseName);
  }

  private timed<Constraint extends UniqueConstraint>(constraint: Constraint): Constraint & Unique {
    const { uniques, foreignKeys } = this.mapped.metadata;
    const declared = [...uniques, ...foreignKeys].find(({ name }) => name === constraint.name);
    return { ...constraint, deferred: declared?.deferrable === 'INITIALLY DEFERRED' };
  }
}
