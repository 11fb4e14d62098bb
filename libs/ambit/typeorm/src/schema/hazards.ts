import { at } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { ZONE_SAMPLE_DAYS } from './catalog.js';
import type { StoredColumn, StoredTable } from './stored-table.js';

const CLOCK = /\b(now|current_timestamp|localtimestamp|\w+_timestamp\()/i;
const OWN_ZONE = /\b(timezone|at time zone)\b/i;
const MS_IN_DAY = 86_400_000;

/** Warnings of what the catalog shows to be a trap for a mapping that otherwise works. */
export function hazardsOf(tables: readonly StoredTable[]): AmbitError[] {
  const ambiguous = tables.filter(
    ({ hasUniqueKey, isOpaque, mapped }) =>
      !hasUniqueKey && !isOpaque && !mapped.metadata.isJunction,
  );
  return [...ambiguous.map(ambiguousKey), ...zoneMismatch(tables)];
}

function ambiguousKey({ model, sql, catalog }: StoredTable): AmbitError {
  const key = model.key.map((field) => at(model.fields, field).name).join(', ');
  return new AmbitError(
    'AMBIGUOUS_KEY',
    `The key of ${model.name} (${key}) is not unique in ${sql}: no primary key or unique index ` +
      "says so. Map the table's whole key, or add a unique index. A write that would reach two rows is refused.",
    { aggregate: model.name, table: catalog.name },
  );
}

function zoneMismatch(tables: readonly StoredTable[]): AmbitError[] {
  const exposed = tables.filter(({ catalog }) => !isOurZone(catalog.zoneOffsets));
  const names = exposed.flatMap(({ model, columns }) =>
    columns
      .filter(getsServerTime)
      .map(({ mapped }) => `${model.name}.${mapped?.propertyPath as string}`),
  );
  if (names.length === 0) return [];
  const message =
    `The server writes its local time into ${names.join(', ')}, and Node reads that in another ` +
    'time zone, so the dates are hours off. Use `timestamptz` in place of `timestamp`, or run both in one zone.';
  return [new AmbitError('ZONE_MISMATCH', message)];
}

function isOurZone(offsets: readonly number[]): boolean {
  return ZONE_SAMPLE_DAYS.every(
    (days, n) => new Date(Date.now() + days * MS_IN_DAY).getTimezoneOffset() * -60 === offsets[n],
  );
}

function getsServerTime({ type, mapped, generator }: StoredColumn): boolean {
  if (type !== 'timestamp' || !mapped) return false;
  if (mapped.isUpdateDate || mapped.isDeleteDate) return true;
  return CLOCK.test(generator ?? '') && (mapped.isCreateDate || !OWN_ZONE.test(generator ?? ''));
}
