import { withClient } from '@tools/postgres/server';
import pg from 'pg';

/** Settings that change how the server writes and reads values as text. */
export const UNUSUAL_SETTINGS = {
  DateStyle: 'SQL, DMY',
  IntervalStyle: 'sql_standard',
  extra_float_digits: '-3',
  bytea_output: 'escape',
  array_nulls: 'off',
  TimeZone: 'Asia/Kathmandu',
  client_encoding: 'LATIN1',
  standard_conforming_strings: 'off',
};

const { INT8, NUMERIC, DATE, TIMESTAMP, TIMESTAMPTZ, INTERVAL } = pg.types.builtins;

/** The `types` of a pool that has these parsers, by the ids of their types. */
export const typesWith = (parsers: Record<number, (text: string) => unknown>) => ({
  getTypeParser: (oid, format) => parsers[oid] ?? pg.types.getTypeParser(oid, format),
});

/** Parsers of the kinds that applications set. */
export const UNUSUAL_TYPES = typesWith({
  [INT8]: BigInt,
  [NUMERIC]: Number,
  [DATE]: String,
  [TIMESTAMP]: String,
  [TIMESTAMPTZ]: String,
  [INTERVAL]: String,
});

/** Gives the database these settings, for the connections that are opened from now on. */
export async function configure(url: string, settings: object = UNUSUAL_SETTINGS): Promise<void> {
  const alter = `alter database "${new URL(url).pathname.slice(1)}" set`;
  const script = Object.entries(settings).map(([name, value]) => `${alter} ${name} = '${value}'`);
  await withClient(url, (client) => client.query(script.join(';')));
}
