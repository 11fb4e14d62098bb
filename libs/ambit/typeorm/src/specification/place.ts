import { at, isKindOf, type EntityModel, type ForeignKey, type Owned } from '@ambit/core/internal';
import { metadataFor, tableFor } from '../mapping/read-mapping.js';
import { columnSql } from '../mapping/table.js';
import { textArray } from '../values/to-text.js';
import { allOf, type Statement } from './statement.js';

/** A model's table, under an alias in a statement. */
export class Place {
  constructor(
    readonly model: EntityModel,
    readonly alias: string,
    private readonly owner?: Place,
  ) {}

  column(field: number): string {
    return columnSql(tableFor(this.model), field, this.alias);
  }

  /** Tests for a row that meets the conditions. */
  exists(conditions: readonly string[]): string {
    const { sql } = tableFor(this.model);
    return `exists (select from ${sql} ${this.alias} where ${allOf(conditions)})`;
  }

  /** A value of a row that meets the conditions, or null. */
  first(value: string, conditions: readonly string[]): string {
    const { sql } = tableFor(this.model);
    return `(select ${value} from ${sql} ${this.alias} where ${allOf(conditions)} limit 1)`;
  }

  /** The conditions on which this row holds the key of `target`. */
  pointsAt(key: ForeignKey, target: Place): string[] {
    return key.fields.map(
      (field, index) => `${this.column(field)} = ${target.column(at(key.targetFields, index))}`,
    );
  }

  /** The conditions on which `child` is one of this row's children, and is not deleted. */
  owns({ reference }: Owned, child: Place): string[] {
    const link =
      reference.role === 'child'
        ? this.pointsAt(reference, child)
        : child.pointsAt(reference, this);
    const { deleteDate } = child.model;
    if (deleteDate === undefined) return link;
    const deleted = child.column(deleteDate);
    const together = this.deletedAt ? ` or ${deleted} = ${this.deletedAt}` : '';
    return [...link, `(${deleted} is null${together})`];
  }

  /** The conditions on which a row of a shared table is of this class or a subclass. */
  isOfClass(statement: Statement): string[] {
    const { model } = this;
    const { discriminator, models } = tableFor(model);
    if (discriminator === undefined || model.family === model) return [];
    const kinds = models.filter((other) => isKindOf(other, model));
    const names = textArray(kinds.map((kind) => String(metadataFor(kind).discriminatorValue)));
    return [`${this.column(discriminator)} = any(${statement.bind(names)})`];
  }

  private get deletedAt(): string | undefined {
    const { deleteDate } = this.model;
    return deleteDate === undefined ? this.owner?.deletedAt : this.column(deleteDate);
  }
}
