import { at, bind, invalidQuery } from '@ambit/core/internal';
import { fold, type Condition, type Test } from '@ambit/domain/internal';
import { predicateSql } from '../specification/predicate-sql.js';
import { LOGIC } from '../specification/statement.js';
import { selectSql } from './select-sql.js';
import type { Source } from './source.js';

/** A specification in a projection, where its paths may cross joins. */
export function conditionSql(source: Source, condition: Condition): string {
  return fold<Test, string>(condition, { ...LOGIC, leaf: (test) => testSql(source, test) });
}

function testSql(start: Source, test: Test): string {
  const { source, rest } = start.follow(test.path);
  const { place, compilation } = source;
  if (!rest && test.kind === 'null') return `${at(source.key(), 0).sql} is null`;
  const items = test.kind === 'some' && source.collection(rest);
  if (items) {
    items.tables.where.push(conditionSql(items, test.where));
    return `exists (${selectSql(items, { columns: ['1'] })})`;
  }
  const local = { ...test, path: rest };
  if (local.kind === 'compare') {
    const other = start.follow(local.other);
    if (other.source !== source) {
      throw invalidQuery(
        `${test.path} and ${local.other} are in two tables. Compare them in \`whereSql\`.`,
      );
    }
    local.other = other.rest;
  }
  return predicateSql(place, bind(place.model, local), compilation);
}
