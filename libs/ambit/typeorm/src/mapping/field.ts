import { messageOf, show, type Field, type Property, type Stored } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { canonicalOf, type Canonical } from '../values/canonical.js';
import { conversionOf, type Conversion } from '../values/conversion.js';
import { reviveTransformed } from '../values/revive-transformed.js';
import { reviverOf, type Revive } from '../values/revive.js';
import { mappedType } from '../values/type-names.js';
import { computedOf } from './computed-columns.js';
import type { ColumnMetadata } from './metadata.js';

const NOWHERE = { read: (): undefined => undefined, write: (): void => undefined };

/** Stands for the version of a root that has no version column. */
export const XMIN: Field = {
  ...NOWHERE,
  name: 'xmin',
  type: 'xid',
  virtual: true,
  insertable: false,
  updatable: false,
  nullable: false,
  encode: String,
  decode: (stored) => stored,
  canonical: (text) => text,
};

/** A column, as one class sees it. */
export class ColumnField implements Field {
  readonly name: string;
  readonly read: Property['read'];
  readonly write: Property['write'];
  readonly virtual: boolean;
  readonly insertable: boolean;
  readonly updatable: boolean;
  readonly nullable: boolean;
  readonly generated: Field['generated'];
  readonly idsOf: string | undefined;
  readonly transformed: boolean;
  type!: string;
  labels: readonly string[] | undefined;
  canonical!: Canonical;
  nondeterministic = false;
  reservedFirst = false;
  private conversion!: Conversion;
  private reviver: Revive | undefined;

  /** @param property Absent if the class has none for this column. */
  constructor(
    private readonly owner: string,
    private readonly column: ColumnMetadata,
    property: Property | undefined,
  ) {
    const computed =
      column.isVirtualProperty ||
      column.asExpression !== undefined ||
      column.generatedType !== undefined;
    this.name = property?.name ?? column.databaseName.replaceAll('.', '_');
    this.read = refusingArrays(owner, column, (property ?? NOWHERE).read);
    this.write = (property ?? NOWHERE).write;
    this.virtual = !property || (column.isDiscriminator && column.isVirtual);
    this.insertable = column.isDiscriminator || (column.isInsert && !computed);
    this.updatable = column.isUpdate && !computed;
    this.nullable = column.isNullable || column.isVirtualProperty;
    const defaulted = column.isGenerated || column.isCreateDate || column.default !== undefined;
    this.generated =
      computed || column.isVersion || column.isUpdateDate
        ? 'always'
        : defaulted
          ? 'default'
          : undefined;
    this.idsOf = computedOf(column)?.idsOf;
    this.transformed = [column.transformer ?? []].flat().length > 0;
    this.retype(mappedType(column));
    if (this.type === 'enum') this.labels = column.enum?.map(String);
  }

  /** Takes the type that the database has, which is what TypeORM's reads go by, and its equality. */
  adopt(
    {
      type,
      nondeterministic,
      labels,
    }: Pick<Field, 'type'> & { nondeterministic: boolean; labels?: readonly string[] | null },
    lowerCase: Canonical | undefined,
  ): void {
    this.retype(type);
    this.nondeterministic = nondeterministic;
    this.labels = type === 'enum' ? (labels ?? this.labels) : undefined;
    if (type === 'citext' && lowerCase) this.canonical = lowerCase;
  }

  private retype(type: string): void {
    if (type === this.type) return;
    this.type = type;
    this.canonical = canonicalOf(type, this.column.enum);
    this.conversion = conversionOf(this.column, type);
    this.reviver = undefined;
  }

  encode(value: unknown): Stored {
    try {
      return this.conversion.encode(value);
    } catch (cause) {
      throw this.invalid(`cannot store ${show(value)}`, cause);
    }
  }

  decode(stored: Stored | undefined): unknown {
    if (stored === undefined) return undefined;
    try {
      return this.conversion.decode(stored);
    } catch (cause) {
      throw this.invalid(`cannot be read from ${show(stored)}`, cause);
    }
  }

  revive(given: unknown, current: unknown): unknown {
    const revive = (this.reviver ??= reviverOf(this.column, this.type));
    const transformers = [this.column.transformer ?? []].flat();
    if (transformers.length === 0) return revive(given);
    return reviveTransformed(given, current, transformers, revive);
  }

  private invalid(problem: string, cause: unknown): AmbitError {
    return new AmbitError(
      'INVALID_VALUE',
      `${this.owner}.${this.name} ${problem}: ${messageOf(cause)}.`,
      {
        aggregate: this.owner,
        cause,
      },
    );
  }
}

/** On PostgreSQL, TypeORM keeps one value of an embedded array, in plain columns, and loses a list. */
function refusingArrays(
  owner: string,
  column: ColumnMetadata,
  read: Property['read'],
): Property['read'] {
  const way = column.embeddedMetadata?.embeddedMetadataTree ?? [];
  if (!way.some(({ isArray }) => isArray)) return read;
  return (entity) => {
    let holder: unknown = entity;
    for (const { propertyName, propertyPath } of way) {
      holder = (holder as Record<string, unknown> | undefined)?.[propertyName];
      if (!Array.isArray(holder) || holder.length === 0) continue;
      const message = `${owner}.${propertyPath} is an embedded array, whose columns hold one value and not a list. Use jsonb, or a one-to-many.`;
      throw new AmbitError('INVALID_VALUE', message, { aggregate: owner });
    }
    return read(entity);
  };
}
