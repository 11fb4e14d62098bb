import { RETRY_ADVICE } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { ForeignKey, MemoryTable, Unique } from './memory-table.js';

export function locked(subject: string): AmbitError {
  const message = `Another unit has locked a row of ${subject}. Try again once it has ended.`;
  return new AmbitError('LOCKED', message, { sqlState: '55P03' });
}

export function deadlock(subject: string): AmbitError {
  const message = `This unit and another each wait for the other's lock, in ${subject}. ${RETRY_ADVICE}`;
  return new AmbitError('CONFLICT', message, { reason: 'deadlock', sqlState: '40P01' });
}

export function serialization({ name }: MemoryTable): AmbitError {
  const message = `Another unit changed ${name} after this one took its snapshot. ${RETRY_ADVICE}`;
  return new AmbitError('CONFLICT', message, { reason: 'serialization', sqlState: '40001' });
}

export function duplicate(table: MemoryTable, unique: Unique): AmbitError {
  return broken(table, unique, '23505', 'Two rows would have the same value. Use another.');
}

export function swap(table: MemoryTable, unique: Unique): AmbitError {
  return broken(table, unique, '23505', 'For rows to swap values, it must be deferrable.');
}

export function dangling(key: ForeignKey): AmbitError {
  const problem = `A row would refer to a row of ${key.target.name} that is not there.`;
  return broken(key.holder, key, '23503', problem);
}

export function required(table: MemoryTable, field: number): AmbitError {
  const columns = table.columnNames([field]);
  const message = `${table.name}.${columns.join()} cannot be null. Give it a value.`;
  return new AmbitError('CONSTRAINT', message, { table: table.name, columns, sqlState: '23502' });
}

export function noSql(): AmbitError {
  return new AmbitError(
    'UNSUPPORTED_SQL',
    'The memory store runs no SQL, so it has no `sql`, `manager`, projections or outbox. Test this ' +
      'code on PostgreSQL, in a `sandbox`.',
  );
}

function broken(
  table: MemoryTable,
  { name, fields }: Unique,
  sqlState: string,
  problem: string,
): AmbitError {
  const columns = table.columnNames(fields);
  return new AmbitError(
    'CONSTRAINT',
    `The constraint ${name}, on ${table.name} (${columns.join(', ')}), was broken. ${problem}`,
    { constraint: name, table: table.name, columns, sqlState },
  );
}
