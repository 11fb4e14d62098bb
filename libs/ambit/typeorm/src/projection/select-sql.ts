import type { EntityModel } from '@ambit/core/internal';
import type { EntityMetadata } from 'typeorm';
import { metadataFor, tableFor } from '../mapping/read-mapping.js';
import { isView } from '../mapping/views.js';
import { allOf } from '../specification/statement.js';
import type { Source } from './source.js';
import type { Value } from './value.js';

export interface Sort {
  readonly value: Value;
  readonly descending: boolean;
  /** By default, nulls are the greatest. */
  readonly nullsFirst?: boolean;
}

export interface Clauses {
  /** They come back as `c0`, `c1` and so on. */
  readonly columns: readonly string[];
  readonly groups?: readonly string[] | undefined;
  readonly having?: readonly string[];
  readonly order?: readonly Sort[];
  readonly limit?: number | undefined;
  readonly offset?: number | undefined;
}

/** Puts a query together. Call it last, once every path has made its joins. */
export function selectSql({ place, tables }: Source, clauses: Clauses): string {
  const { columns, groups = [], having = [], order = [], limit, offset } = clauses;
  // The base class, and deleted rows: classes and filters are in the conditions already.
  const { connection } = metadataFor(place.model.family);
  const builder = connection
    .createQueryBuilder()
    .withDeleted()
    .setOption('disable-global-order')
    .select([])
    .from(targetOf(place.model), place.alias);
  columns.forEach((column, index) => builder.addSelect(column, `c${index}`));
  for (const { place: far, inner, on } of tables.joined) {
    builder[inner ? 'innerJoin' : 'leftJoin'](targetOf(far.model), far.alias, allOf(on));
  }
  if (tables.where.length > 0) builder.where(allOf(tables.where));
  for (const group of groups) builder.addGroupBy(group);
  if (having.length > 0) builder.having(allOf(having));
  // The builder keys its sorts by their text, and rewrites those that it also selects.
  const sorts = order.map(sortSql);
  return [
    builder.getQuery(),
    ...(sorts.length > 0 ? [`order by ${sorts.join(', ')}`] : []),
    ...(limit === undefined ? [] : [`limit ${limit}`]),
    ...(offset ? [`offset ${offset}`] : []),
  ].join(' ');
}

/** A view goes by its subquery, which has the key that it may lack. */
function targetOf(model: EntityModel): EntityMetadata['target'] {
  const { metadata, sql } = tableFor(model);
  return isView(metadata) ? sql : metadata.target;
}

function sortSql({ value, descending, nullsFirst = descending }: Sort): string {
  const nulls = nullsFirst === descending ? '' : ` nulls ${nullsFirst ? 'first' : 'last'}`;
  return `${value.sql}${descending ? ' desc' : ''}${nulls}`;
}
