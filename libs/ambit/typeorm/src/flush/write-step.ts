import { at, staleAggregate, staleEdit, type Row } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type pg from 'pg';
import type { Step } from '../connection/step.js';
import type { Schema } from '../schema/schema.js';
import { brokenConstraint, explainMappedError } from '../schema/translate-error.js';
import { changedRow } from './column-check.js';
import type { OwnWrites } from './own-writes.js';
import { firstMissing, foundTwice } from './row-count.js';
import { rowValues, sizeOf } from './row-source.js';
import type { Operation } from './shape.js';
import { writeSql } from './write-sql.js';

const SWAP =
  'If rows swap these values, the constraint must be deferrable. If one row gives way to another under a partial or expression index, flush between the two.';

/** The statement for rows of one shape. */
export function writeStep(
  batch: readonly Operation[],
  schema: Schema,
  checksVersion: boolean,
  own: OwnWrites,
): Step {
  const { shape, write } = at(batch, 0);
  const { table, kind, expected, given, returned } = shape;
  const { locator, hasUniqueKey } = table;
  const size = sizeOf(batch.length);
  // A junction row also goes when its target is deleted, and the unit's own SQL may have removed a row.
  const mayBeGone =
    write.link || (kind === 'delete' && hasUniqueKey && own.hasSideEffectsOn(table));
  const finding = checksVersion ? 'version' : mayBeGone ? 'if-present' : 'key';
  const match =
    kind === 'insert' ? [] : checksVersion ? [...locator, table.model.version as number] : locator;
  const counted = kind === 'insert' ? returned.length > 0 : finding !== 'if-present';

  const texts = shape.texts[finding];
  // A locator grows as filters are seen to read more fields.
  let text = hasUniqueKey ? texts.get(size) : undefined;
  if (text === undefined) texts.set(size, (text = writeSql(shape, { size, match, counted })));
  const values = rowValues(
    batch.map((operation) => operation.values),
    given,
  );
  if (match.length > 0) {
    const loaded = batch.map((operation) => operation.key);
    values.unshift(...rowValues(loaded, match), ...rowValues(loaded, expected));
  }
  if (counted || values.length === 0) values.push(String(batch.length));
  return {
    text,
    values,
    reuse: size !== 'large',
    take:
      returned.length > 0
        ? ({ rows }): void => takeResults(batch, JSON.parse(rows[0]?.[0] ?? '[]') as Row[])
        : undefined,
    explain: (error) =>
      foundTwice(error, table) ??
      explainStale(error, batch, checksVersion, own) ??
      explainWrite(error, batch, schema),
  };
}

/** Gives each operation its row of what the statement returned. */
export function takeResults(batch: readonly Operation[], rows: readonly Row[]): void {
  batch.forEach(({ shape, result }, index) => {
    if (!result) return;
    shape.returned.forEach((field, n) => (result.row[field] = at(rows, index)[n]));
    for (const field of shape.generated)
      if (!result.generated.includes(field)) result.generated.push(field);
  });
}

/** The error for a row that is gone, or in which a written column has changed. */
function explainStale(
  cause: pg.DatabaseError,
  batch: readonly Operation[],
  checksVersion: boolean,
  own: OwnWrites,
): AmbitError | undefined {
  const { table, kind, expected } = at(batch, 0).shape;
  const changed = changedRow(cause);
  const index = changed?.index ?? firstMissing(cause);
  if (index === undefined || kind === 'insert') return undefined;
  const { write, key: row } = batch[index] ?? at(batch, 0);
  const isOwn = changed
    ? changed.isOwn && own.mayHaveSideEffectsOn(table)
    : !checksVersion && own.hasSideEffectsOn(table);
  const stale = { model: write.model, row };
  return isOwn
    ? staleEdit(stale, changed ? expected.map((field) => at(write.model.fields, field)) : [], cause)
    : staleAggregate(stale, cause);
}

export function explainWrite(
  cause: pg.DatabaseError,
  batch: readonly Operation[],
  schema: Schema,
): AmbitError | undefined {
  const { shape, write } = at(batch, 0);
  if (firstMissing(cause) !== undefined) {
    const message = `A trigger on ${shape.table.sql} kept a new ${write.model.name} from being inserted, so its generated values are unknown.`;
    return new AmbitError('DATABASE', message, { cause, aggregate: write.model.name });
  }
  if (cause.code === '23505' && shape.kind === 'update') {
    // The constraint may have been made deferrable since the catalog was read.
    schema.forget();

    return brokenConstraint(cause, schema, SWAP);
  }
  return explainMappedError(cause, write.model.name, schema);
}
