import { at } from '@ambit/core/internal';
import pg from 'pg';
import type { EntityMetadata, ValueTransformer } from 'typeorm';
import { conversionOf } from '../values/conversion.js';
import { textForm } from '../values/text-form.js';
import { toText } from '../values/to-text.js';
import { mappedType } from '../values/type-names.js';
import { computedOf, madeColumn, type Computed } from './computed-columns.js';
import type { ColumnMetadata, RelationMetadata } from './metadata.js';
import { quote } from './quote.js';

type RelationId = EntityMetadata['relationIds'][number];
type Key = (string | null)[];

/** A computed column for each `RelationId` of a family, unless its property is a column as well. */
export function relationIdColumns(base: EntityMetadata): ColumnMetadata[] {
  const mapped = new Set(base.columns.map(({ propertyPath }) => propertyPath));
  return base.relationIds
    .filter(({ propertyName }) => !mapped.has(propertyName))
    .map((relationId, n) => {
      const { propertyName, target, relation } = relationId;
      const own = { propertyName, target, databaseName: `ambit_id_${n}`, isVirtualProperty: true };
      const like = at(base.primaryColumns, 0);
      if (relation.isManyToOne || relation.isOneToOneOwner) {
        const sources = relation.joinColumns;
        const keys = sources.map(referenced);
        const column = (alias: string, source: ColumnMetadata): string =>
          `${alias}.${quote(source.databaseName)}`;
        if (sources.length === 1) {
          const computed = { sources, sql: (alias: string) => column(alias, at(sources, 0)) };
          const { transformer } = at(keys, 0);
          return madeColumn(at(sources, 0), { ...own, computed, transformer });
        }
        const sql = (alias: string): string =>
          `json_build_array(${keySql(keys, (n) => column(alias, at(sources, n)))})`;
        const transformer = idsTransformer(keys, false);
        return madeColumn(like, { ...own, type: 'text', transformer, computed: { sources, sql } });
      }
      const { keys, sql } = relatedKeys(relationId);
      const transformer = idsTransformer(keys, !relation.isOneToOne);
      const computed = { sql, idsOf: relation.propertyPath };
      return madeColumn(like, { ...own, type: 'text', transformer, computed });
    });
}

/** A computed column for each `RelationCount`, which only TypeORM 0.3 has. */
export function relationCountColumns(base: EntityMetadata): ColumnMetadata[] {
  const { relationCounts = [] } = base as { relationCounts?: RelationId[] };
  return relationCounts.map((count, n) =>
    madeColumn(at(base.primaryColumns, 0), {
      propertyName: count.propertyName,
      target: count.target,
      databaseName: `ambit_count_${n}`,
      type: 'integer',
      enum: undefined,
      isVirtualProperty: true,
      computed: {
        sql: (alias, tenant) => `json_array_length(${relatedKeys(count).sql(alias, tenant)})`,
        idsOf: count.relation.propertyPath,
      },
    }),
  );
}

/** Whether a column stands for a `RelationId` or a `RelationCount` that this class declares or inherits. */
export function isRelationIdOf(entity: EntityMetadata, column: ColumnMetadata): boolean {
  const { target } = entity;
  if (!computedOf(column) || !('computed' in column)) return false;
  if (typeof target !== 'function' || typeof column.target !== 'function') return true;
  return target === column.target || target.prototype instanceof column.target;
}

/** The keys of the rows on a relation's other side, through the declaration's own conditions. */
function relatedKeys({ relation, alias: given, queryBuilderFactory }: RelationId): {
  keys: ColumnMetadata[];
  sql: Computed['sql'];
} {
  const target = relation.inverseEntityMetadata;
  const other = given ?? target.tableName;
  const { toOwner, toTarget } = keysOf(relation);
  const keys = toTarget?.map(referenced) ?? target.primaryColumns;
  const holder = toTarget ? 'ambit_link' : other;
  const column = (table: string, { databaseName }: ColumnMetadata): string =>
    `${quote(table)}.${quote(databaseName)}`;

  const rows = (tenant: ColumnMetadata | undefined): string => {
    const query = target.connection.createQueryBuilder().from(target.target, other);
    keys.forEach((key, n) => query.addSelect(column(other, key), `k${n}`));
    toOwner.forEach((key, n) => query.addSelect(column(holder, key), `o${n}`));
    if (tenant) query.addSelect(column(other, tenant), 'tenant');
    if (toTarget) {
      const joins = toTarget.map(
        (key) => `${column(holder, key)} = ${column(other, referenced(key))}`,
      );
      query.innerJoin(at(toTarget, 0).entityMetadata.tablePath, holder, joins.join(' and '));
    }
    queryBuilderFactory?.(query);
    for (const key of keys)
      if (!(column(other, key) in query.expressionMap.orderBys))
        query.addOrderBy(column(other, key));
    const [text, values] = query.getQueryAndParameters();
    return text.replace(/'[^']*'|"[^"]*"|\$(\d+)/g, (whole, position?: string) => {
      if (position === undefined) return whole;
      const value: unknown = values[Number(position) - 1];
      return value == null ? 'null' : pg.escapeLiteral(toText(value));
    });
  };
  return {
    keys,
    sql(alias, tenant) {
      const owned = toOwner.map(
        (key, n) => `ambit_ids.o${n} = ${alias}.${quote(referenced(key).databaseName)}`,
      );
      const theirs = tenant && target.findColumnWithPropertyPath(tenant.theirs);
      if (theirs) {
        const cast = mappedType(theirs) === mappedType(tenant.own) ? '' : '::text';
        owned.push(`ambit_ids.tenant${cast} = ${alias}.${quote(tenant.own.databaseName)}${cast}`);
      }
      const ids = `coalesce(json_agg(${keySql(keys, (n) => `ambit_ids.k${n}`)}), '[]')`;
      return `(select ${ids} from (${rows(theirs)}) ambit_ids where ${owned.join(' and ')})`;
    },
  };
}

/** The foreign keys of a junction, or else the one of the other side's own table. */
function keysOf(relation: RelationMetadata): {
  toOwner: ColumnMetadata[];
  toTarget?: ColumnMetadata[];
} {
  if (relation.isManyToManyOwner)
    return { toOwner: relation.joinColumns, toTarget: relation.inverseJoinColumns };
  const { joinColumns, inverseJoinColumns } = relation.inverseRelation as RelationMetadata;
  return relation.isManyToMany
    ? { toOwner: inverseJoinColumns, toTarget: joinColumns }
    : { toOwner: joinColumns };
}

function referenced({ referencedColumn }: ColumnMetadata): ColumnMetadata {
  return referencedColumn as ColumnMetadata;
}

function keySql(keys: readonly ColumnMetadata[], value: (n: number) => string): string {
  return `array[${keys.map((key, n) => textForm(mappedType(key), value(n))).join(', ')}]`;
}

/** Between ids, and a JSON list of keys as text. The id of a composite key is an object. */
function idsTransformer(keys: readonly ColumnMetadata[], many: boolean): ValueTransformer {
  const conversions = keys.map((key) => conversionOf(key, mappedType(key)));
  const idOf = (key: Key): unknown => {
    const parts = conversions.map((conversion, n) => conversion.decode(key[n] ?? null));
    if (keys.length === 1) return parts[0];
    const id = {};
    keys.forEach((column, n) => column.setEntityValue(id, parts[n]));
    return id;
  };
  const keyOf = (id: object): Key =>
    conversions.map((conversion, n) =>
      conversion.encode(keys.length === 1 ? id : at(keys, n).getEntityValue(id)),
    );
  return {
    to: (ids?: object) => ids && JSON.stringify((many ? (ids as object[]) : [ids]).map(keyOf)),
    from(text: string | null): unknown {
      const ids = (JSON.parse(text ?? '[]') as Key[]).map(idOf);
      return many ? ids : ids[0];
    },
  };
}
