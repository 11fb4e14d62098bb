import { at, staleAggregate, type RootCheck, type RootRow } from '@ambit/core/internal';
import type { Step } from '../connection/step.js';
import { byLockOrder, isSmall, keyList, keyMatch } from '../schema/key-match.js';
import type { Schema } from '../schema/schema.js';
import type { StoredTable } from '../schema/stored-table.js';
import { explainMappedError } from '../schema/translate-error.js';
import { eachOnceOrRaise, firstMissing, foundTwice } from './row-count.js';
import { parameterAfter, rowsSql, rowValues, sizeOf } from './row-source.js';
import { matchSql } from './write-sql.js';

/** Locks roots by table and then by key, whatever their versions. */
export function lockRootsSteps(roots: readonly RootRow[], schema: Schema): Step[] {
  return byTable(roots, schema).map(([table, group]) => {
    const { sql, values } = keyMatch(
      table,
      group.map(({ row }) => table.model.key.map((field) => row[field])),
    );
    const text = `select from ${table.sql} t where ${sql} order by ${keyList(table)} for no key update`;
    return { text, values, reuse: isSmall(group.length) };
  });
}

/** Locks roots in the same order, and fails unless each is at the version that was read. */
export function checkRootsSteps(checks: readonly RootCheck[], schema: Schema): Step[] {
  return byTable(checks, schema).map(([table, group]) => {
    const match = [...table.locator, table.model.version as number];
    const size = sizeOf(group.length);
    const has = (intent: RootCheck['intent']): boolean =>
      group.some((check) => check.intent === intent);
    const mode = has('delete') ? 'update' : has('update') ? 'no key update' : 'share';
    return {
      text: table.text(`check ${mode} ${size} ${match.length}`, () => {
        const found = `select u.n from ${table.sql} t join ${rowsSql(match.length, size)} on ${matchSql(table, match)} order by ${keyList(table)} for ${mode} of t`;
        return `with found as (${found}) ${eachOnceOrRaise(table, parameterAfter(match.length, size), 'null')}`;
      }),
      values: [
        ...rowValues(
          group.map(({ row }) => row),
          match,
        ),
        String(group.length),
      ],
      reuse: size !== 'large',
      explain(error) {
        const missing = firstMissing(error);
        if (missing === undefined) return explainMappedError(error, table.model.name, schema);
        return foundTwice(error, table) ?? staleAggregate(group[missing] ?? at(group, 0), error);
      },
    };
  });
}

function byTable<Root extends RootRow>(
  roots: readonly Root[],
  schema: Schema,
): [StoredTable, Root[]][] {
  const groups = new Map<StoredTable, Root[]>();
  for (const root of roots) {
    const table = schema.of(root.model);
    const group = groups.get(table);
    if (group) group.push(root);
    else groups.set(table, [root]);
  }
  return [...groups].sort(([a], [b]) => byLockOrder(a, b));
}
