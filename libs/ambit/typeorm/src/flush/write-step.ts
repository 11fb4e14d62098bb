import { at, staleAggregate, type Row } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type pg from 'pg';
import type { Step } from '../connection/step.js';
import type { Schema } from '../schema/schema.js';
import { brokenConstraint, explainMappedError } from '../session/translate-error.js';
import { firstMissing } from './row-count.js';
import { rowValues, sizeOf } from './row-source.js';
import type { Operation } from './shape.js';
import { writeSql } from './write-sql.js';

const SWAP =
  'If rows swap these values, the constraint must be deferrable. If one row gives way to another under a partial or expression index, flush between the two.';

/** The statement for rows of one shape. With `checksVersion`, it finds a row only at the version that was read. */
export function writeStep(
  batch: readonly Operation[],
  schema: Schema,
  checksVersion: boolean,
): Step {
  const { shape, write } = at(batch, 0);
  const { kind, given, returned } = shape;
  const { key, version } = shape.table.model;
  const size = sizeOf(batch.length);
  const match = kind === 'insert' ? [] : checksVersion ? [...key, version as number] : key;
  // A junction row also goes when its target is deleted.
  const counted = kind === 'insert' ? returned.length > 0 : !write.link;

  const texts = checksVersion ? shape.checkingTexts : shape.texts;
  let text = texts.get(size);
  if (text === undefined) texts.set(size, (text = writeSql(shape, { size, match, counted })));
  const values = rowValues(
    batch.map((operation) => operation.values),
    given,
  );
  if (match.length > 0) {
    const keys = batch.map((operation) => operation.key);
    values.unshift(...rowValues(keys, match));
  }
  if (counted || values.length === 0) values.push(String(batch.length));
  return {
    text,
    values,
    reuse: size !== 'large',
    take: returned.length > 0 ? ({ rows }): void => giveBack(batch, rows[0]?.[0]) : undefined,
    explain: (error) => explain(error, batch, schema),
  };
}

function giveBack(batch: readonly Operation[], json: string | null | undefined): void {
  const rows = JSON.parse(json ?? '[]') as Row[];
  batch.forEach(({ shape, write }, index) => {
    shape.returned.forEach((field, n) => {
      write.after[field] = at(rows, index)[n];
      if (!write.returned.includes(field)) write.returned.push(field);
    });
  });
}

function explain(
  cause: pg.DatabaseError,
  batch: readonly Operation[],
  schema: Schema,
): AmbitError | undefined {
  const { shape, write } = at(batch, 0);
  const missing = firstMissing(cause);
  if (missing !== undefined && shape.kind === 'insert') {
    const message = `A trigger on ${shape.table.sql} kept a new ${write.model.name} from being inserted, so its generated values are unknown.`;
    return new AmbitError('DATABASE', message, { cause, aggregate: write.model.name });
  }
  if (missing !== undefined) {
    const { write: stale, key } = batch[missing] ?? at(batch, 0);
    return staleAggregate({ model: stale.model, row: key }, cause);
  }
  if (cause.code === '23505' && shape.kind === 'update') {
    // The constraint may have been made deferrable since the catalog was read.
    schema.forget();

    return brokenConstraint(cause, schema, SWAP);
  }
  return explainMappedError(cause, write.model.name, schema);
}
