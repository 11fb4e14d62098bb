import { at, type Selection } from '@ambit/core/internal';
import { textArray } from '../values/to-text.js';
import type { Place } from './place.js';
import { predicateSql, sortSql } from './predicate-sql.js';
import { allOf, type Statement } from './statement.js';

/** All of a selection's query from `where` to `offset`. */
export function selectionSql(place: Place, selection: Selection, statement: Statement): string {
  const { where, except, order, limit, offset } = selection;
  const conditions = [...place.isOfClass(statement), predicateSql(place, where, statement)];
  if (except.length > 0) conditions.push(exceptSql(place, except, statement));
  const sorts = order.flatMap((sort) =>
    sortSql(place, sort, statement).map((sql) => sql + (sort.descending ? ' desc' : '')),
  );
  return [
    `where ${allOf(conditions)}`,
    ...(sorts.length > 0 ? [`order by ${sorts.join(', ')}`] : []),
    ...(limit === undefined ? [] : [`limit ${statement.bind(String(limit))}`]),
    ...(offset > 0 ? [`offset ${statement.bind(String(offset))}`] : []),
  ].join(' ');
}

function exceptSql(place: Place, keys: Selection['except'], statement: Statement): string {
  const parts = place.model.key.map((field, index) => {
    const { type } = at(place.model.fields, field);
    // An enum's type has no name here, and its labels are equal just when their texts are.
    const [column, cast] =
      type === 'enum' ? [`${place.column(field)}::text`, 'text'] : [place.column(field), type];
    const list = statement.bind(textArray(keys.map((key) => key[index])), `${cast}[]`);
    return { list, name: `k${index}`, match: `pending.k${index} = ${column}` };
  });
  const all = (part: 'list' | 'name'): string => parts.map((each) => each[part]).join(', ');
  const matches = allOf(parts.map(({ match }) => match));
  return `not exists (select from unnest(${all('list')}) pending(${all('name')}) where ${matches})`;
}
