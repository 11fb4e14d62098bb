import { RETRY_ADVICE } from '@ambit/core/internal';
import { AmbitError, type AmbitErrorCode } from 'ambit-uow';
import type pg from 'pg';
import { isFatal } from '../connection/driver-errors.js';
import type { Schema } from './schema.js';

const MEANINGS: Readonly<Record<string, readonly [AmbitErrorCode, advice: string]>> = {
  '25006': ['READ_ONLY', 'Write inside `ambit.run`.'],
  '25P02': [
    'ROLLBACK_ONLY',
    "To recover from a failure, run that part with `propagation: 'nested'`.",
  ],
  '55P03': ['LOCKED', 'Another transaction holds the lock, perhaps that of an enclosing unit.'],
  '57014': ['TIMEOUT', 'Nothing was written.'],
};
const SCHEMA_STATES = ['3F000', '42P01', '42703', '42704', '42804', '42846', '42883', '428C9'];

/** A driver's error, as Ambit reports it. */
export function translateError(cause: Error, schema: Schema): AmbitError {
  const error = cause as pg.DatabaseError;
  const { code: sqlState = '', message } = error;
  if (isFatal(cause)) {
    const facts = error.severity ? { sqlState } : {};
    return new AmbitError(
      'CONNECTION',
      `The connection to PostgreSQL was lost, and nothing was written: ${message}.`,
      { cause, ...facts },
    );
  }
  if (sqlState.startsWith('23')) return brokenConstraint(error, schema);
  if (sqlState === '42601' && error.routine === 'exec_parse_message') {
    return new AmbitError(
      'UNSUPPORTED_SQL',
      'With values, or in a read scope, a call takes one SQL statement. Send each on its own.',
      { cause, sqlState },
    );
  }
  if (sqlState === '40001' || sqlState === '40P01') {
    const reason = sqlState === '40001' ? 'serialization' : 'deadlock';
    return new AmbitError(
      'CONFLICT',
      `PostgreSQL rolled the unit back: ${message}. ${RETRY_ADVICE}`,
      {
        cause,
        sqlState,
        reason,
      },
    );
  }
  const [code, advice] = MEANINGS[sqlState] ?? ['DATABASE', error.hint ?? ''];
  return new AmbitError(code, `PostgreSQL refused a statement: ${message}. ${advice}`.trim(), {
    cause,
    sqlState,
  });
}

/** A failure of SQL that Ambit wrote from a mapping, where the fault is in a value or in the schema. */
export function explainMappedError(
  cause: pg.DatabaseError,
  aggregate: string,
  schema: Schema,
): AmbitError | undefined {
  const { code: sqlState = '', message } = cause;
  // The column may have been widened, or given a default, since the catalog was read.
  if (['22003', '22P02', '23502'].includes(sqlState)) schema.forget();
  if (sqlState.startsWith('22')) {
    return new AmbitError(
      'INVALID_VALUE',
      `A value of ${aggregate} does not fit its column: ${message}.`,
      { cause, sqlState, aggregate },
    );
  }
  if (!SCHEMA_STATES.includes(sqlState)) return undefined;
  schema.forget();
  const text = `The schema does not match the mapping of ${aggregate}: ${message}. Run the migrations, or correct the mapping.`;
  return new AmbitError('SCHEMA_MISMATCH', text, { cause, sqlState, aggregate });
}

export function brokenConstraint(cause: pg.DatabaseError, schema: Schema, advice = ''): AmbitError {
  const { code: sqlState, constraint, table, column, detail, message } = cause;
  const known = column ? [column] : schema.columnsOfConstraint(cause.schema, table, constraint);
  // Ordering goes by the constraints, and this one may be newer than what was read of them.
  if (!known && schema.hasTable(cause.schema, table)) schema.forget();
  const columns = known ?? columnsIn(detail);
  const place = columns.length > 0 ? ` (${table}: ${columns.join(', ')})` : '';
  return new AmbitError(
    'CONSTRAINT',
    `A constraint refused the change: ${message}${place}. ${advice}`.trim(),
    {
      cause,
      sqlState,
      constraint,
      table,
      columns,
    },
  );
}

function columnsIn(detail = ''): string[] {
  const list = /^[^(]*\((.+?)\)=\(/.exec(detail)?.[1];
  return (
    list?.split(', ').map((name) => name.replace(/^"(.*)"$/, '$1').replaceAll('""', '"')) ?? []
  );
}
