/** Runs one statement, and gives its rows. */
export type Sql = <Row>(text: string, values?: unknown[]) => Promise<Row[]>;

/** Names are quoted, and fit to put in SQL. */
export interface Table {
  readonly name: string;
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  /** Whether it lists the migrations that have run, for TypeORM or graphile-worker. */
  readonly isLedger: boolean;
}

/** Every table that holds rows, with the columns that can be written. */
export function readTables(sql: Sql): Promise<Table[]> {
  return sql<Table>(`
    select format('%I.%I', nspname, relname) as name, relname = 'migrations' as "isLedger",
      json_agg(
        json_build_object('name', quote_ident(attname), 'type', format_type(atttypid, atttypmod))
        order by attname) as columns
    from pg_class
    join pg_namespace on pg_namespace.oid = relnamespace
    join pg_attribute on attrelid = pg_class.oid and attnum > 0 and not attisdropped
    where relkind = 'r' and attgenerated = '' and nspname !~ '^(pg_|information_schema$)'
    group by nspname, relname
    order by nspname, relname`);
}

/** The statements that suspend each foreign key and trigger, and those that bring it back. */
export function readGuards(sql: Sql): Promise<{ off: string; on: string }[]> {
  return sql(`
    select format('alter table %s drop constraint %I', conrelid::regclass, conname) as off,
      format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) as on
    from pg_constraint where contype = 'f' and conparentid = 0
    union all
    select format('alter table %s disable trigger %I', tgrelid::regclass, tgname),
      format('alter table %s enable trigger %I', tgrelid::regclass, tgname)
    from pg_trigger where not tgisinternal and tgenabled = 'O'`);
}

/** Where each sequence that has been used stands. */
export function readSequences(sql: Sql): Promise<{ name: string; last: string }[]> {
  return sql(`
    select format('%I.%I', schemaname, sequencename) as name, last_value::text as last
    from pg_sequences where last_value is not null`);
}
