import { readGuards, readSequences, readTables, type Sql, type Table } from './catalog.js';

const BATCH = 2000;

/** How many rows each table had. */
export type Copied = Record<string, number>;

/**
 * Copies every row between two databases that the same migrations made. Each side must be in a
 * transaction. Values travel as text, so the versions of PostgreSQL may differ.
 * @param seeded The tables that migrations put rows in. Those are replaced; all others must be empty.
 */
export async function copyRows(
  source: Sql,
  target: Sql,
  seeded: readonly string[],
): Promise<Copied> {
  const tables = await readTables(source);
  await refuseUnlike(tables, source, target);
  const data = tables.filter(({ isLedger }) => !isLedger);
  for (const { name } of data) {
    await target(`lock table ${name}`);
    if (!seeded.includes(name) && (await target(`select from ${name} limit 1`)).length > 0) {
      throw new Error(
        `The server already has rows in ${name}. Move into a new database. If a migration put them there, add --seeded ${name} to replace them.`,
      );
    }
  }

  const guards = await readGuards(target);
  const copied: Copied = {};
  for (const { off } of guards) await target(off);
  for (const table of data) {
    if (seeded.includes(table.name)) await target(`delete from only ${table.name}`);
    copied[table.name] = await copyTable(table, source, target);
  }
  for (const { on } of guards) await target(on);
  for (const { name, last } of await readSequences(source)) {
    await target('select setval($1, greatest($2, pg_sequence_last_value($1)))', [name, last]);
  }
  return copied;
}

async function refuseUnlike(tables: readonly Table[], source: Sql, target: Sql): Promise<void> {
  const unlike = (table: string): Error =>
    new Error(`The two databases differ in ${table}. Run the same version's migrations on both.`);
  const theirs = await readTables(target);
  for (const [some, others] of [
    [tables, theirs],
    [theirs, tables],
  ] as const) {
    const odd = some.find(
      (table) => !others.some((other) => JSON.stringify(table) === JSON.stringify(other)),
    );
    if (odd) throw unlike(odd.name);
  }
  for (const { name } of tables.filter(({ isLedger }) => isLedger)) {
    const count = `select count(*)::int from ${name}`;
    if (JSON.stringify(await source(count)) !== JSON.stringify(await target(count)))
      throw unlike(name);
  }
}

async function copyTable({ name, columns }: Table, source: Sql, target: Sql): Promise<number> {
  const list = (item: (column: Table['columns'][number], at: number) => string): string =>
    columns.map(item).join(', ');
  const names = list((column) => column.name);
  const insert = `
    insert into ${name} (${names}) overriding system value
    select ${list((column) => `${column.name}::${column.type}`)}
    from unnest(${list((_, at) => `$${at + 1}::text[]`)}) as batch (${names})`;

  await source(
    `declare moving cursor for select ${list((column, at) => `${column.name}::text as "${at}"`)} from only ${name}`,
  );
  let count = 0;
  for (;;) {
    const rows = await source<Record<number, string | null>>(`fetch ${BATCH} from moving`);
    if (rows.length === 0) break;
    await target(
      insert,
      columns.map((_, at) => rows.map((row) => row[at])),
    );
    count += rows.length;
  }
  await source('close moving');
  return count;
}
