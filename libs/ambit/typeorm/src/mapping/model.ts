import {
  at,
  unmerged,
  type EntityModel,
  type Field,
  type Inverse,
  type Links,
  type Property,
  type Reference,
} from '@ambit/core/internal';
import type { AmbitError, Class } from 'ambit-uow';
import type { EntityMetadata } from 'typeorm';
import { assignerOf, type Assignment } from './assigner.js';
import { ColumnField, XMIN } from './field.js';
import { blankOf, creatorOf, unsetMembersOf, type Blank, type Factories } from './instances.js';
import { columnsOf, relationsOf } from './members.js';
import type { ColumnMetadata } from './metadata.js';
import type { Problems } from './problems.js';
import { propertyOf } from './property.js';
import { isRelationIdOf } from './relation-ids.js';
import type { MappedOwned } from './removal.js';
import { adopt, classOf } from './stand-in.js';
import { indexesOf, keyOf, type Table } from './table.js';

/** A mapped class. Its relations are filled in once every model exists. */
export class Model implements EntityModel {
  readonly name: string;
  readonly type: Class;
  readonly isClassless: boolean;
  readonly family: EntityModel;
  owner: EntityModel | undefined;
  readonly fields: Field[];
  readonly key: readonly number[];
  readonly version: number | undefined;
  readonly deleteDate: number | undefined;
  readonly references: Reference[] = [];
  readonly owned: MappedOwned[] = [];
  readonly links: Links[] = [];
  readonly inverses: Inverse[] = [];
  readonly oneSided: Property[] = [];
  refusal: AmbitError | undefined;
  readonly lazy: Property[] = [];
  readonly filteredFields: number[] = [];
  isFiltered = false;
  readonly unsetMembers: readonly string[];
  readonly blank: Blank;
  assign: EntityModel['assign'];
  private creator: Blank | undefined;

  constructor(
    readonly metadata: EntityMetadata,
    readonly table: Table,
    isRoot: boolean,
    private readonly factories: Factories,
    readonly conventions: EntityModel['conventions'],
    problems: Problems,
  ) {
    this.name = metadata.name;
    this.type = metadata.isJunction ? Object : classOf(metadata);
    this.isClassless = !metadata.isJunction && typeof metadata.target !== 'function';
    this.family = table.models[0] ?? this;
    table.models.push(this);

    const assignments: Assignment[] = [];
    this.fields = table.columns.map((shared, index) => {
      const column = this.propertyColumn(shared);
      const property = column && propertyOf(column, factories);
      const field = shared.isDiscriminator
        ? new ColumnField(this.name, shared, {
            name: shared.propertyName,
            read: () => metadata.discriminatorValue,
            write: (entity, value) => property?.write(entity, value),
          })
        : new ColumnField(this.name, column ?? shared, property);
      if (column?.isSelect || column?.isPrimary) assignments.push({ index, field, column });
      return field;
    });
    const { versionColumn, deleteDateColumn } = table.metadata;
    this.key = keyOf(table);
    this.deleteDate = deleteDateColumn && at(indexesOf(table, [deleteDateColumn]), 0);
    if (versionColumn) this.version = at(indexesOf(table, [versionColumn]), 0);
    else if (isRoot) this.version = this.fields.push(XMIN) - 1;
    const relationIds = table.columns.filter((column) => isRelationIdOf(metadata, column));
    const mapped = [...columnsOf(metadata), ...relationsOf(metadata), ...relationIds].map(
      ({ propertyPath }) => at(propertyPath.split('.'), 0),
    );
    this.blank = blankOf(this.type, factories, mapped);
    this.unsetMembers = unsetMembersOf(this.type, factories, mapped);
    this.assign =
      problems.attempt(() => assignerOf(this.type, assignments, factories), metadata) ??
      (() => this.refuse());
  }

  create(): object {
    return (this.creator ??= creatorOf(this.type, this.factories, this.blank))();
  }

  get discriminator(): number | undefined {
    return this.table.discriminator;
  }

  /** Has each use of the class fail. */
  refuseWith(refusal: AmbitError): void {
    this.refusal = refusal;
    this.assign = () => this.refuse();
  }

  private refuse(): never {
    throw this.refusal as AmbitError;
  }

  modelOf(entity: object): EntityModel | undefined {
    const prototype = Object.getPrototypeOf(entity) as object;
    if (prototype === this.type.prototype) return this;
    if (this.isClassless && adopt(this.type, entity)) return this;
    const mapped = unmerged(prototype);
    const model = this.table.models.find(({ type }) => type.prototype === mapped);
    return Object.prototype.isPrototypeOf.call(this.type.prototype, entity) ? model : undefined;
  }

  /** The column's mapping on this class, if it has a property of its own there. */
  private propertyColumn(shared: ColumnMetadata): ColumnMetadata | undefined {
    if (this.metadata.isJunction) return undefined;
    if (isRelationIdOf(this.metadata, shared)) return shared;
    return columnsOf(this.metadata).find(
      (column) =>
        column.databaseName === shared.databaseName &&
        !column.isVirtual &&
        column.relationMetadata?.propertyName !== column.propertyName,
    );
  }
}
