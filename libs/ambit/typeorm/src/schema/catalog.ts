/** A table, as PostgreSQL's catalog has it. */
export interface CatalogTable {
  readonly schema: string;
  readonly name: string;
  readonly oid: string;
  /** `pg_class.relkind`. */
  readonly kind: string;
  /** Whether a trigger can change a row before it is written. */
  readonly triggers: boolean;
  readonly columns: readonly CatalogColumn[];
  readonly constraints: readonly CatalogConstraint[];
}

export interface CatalogColumn {
  readonly name: string;
  readonly notNull: boolean;
  /** The type under any domains: `int4`, `_text`, `enum`. */
  readonly type: string;
  /** That type in SQL, with no length, since a cast to `varchar(5)` cuts text short. */
  readonly cast: string;
  readonly modifier: number;
  /** SQL for the value that it gets when given none. */
  readonly fallback: string | null;
  readonly alwaysIdentity: boolean;
  readonly computed: boolean;
}

export interface CatalogConstraint {
  /** `pg_constraint.contype`, with `u` for every unique index on plain columns. */
  readonly kind: string;
  readonly name: string;
  readonly columns: readonly string[];
  readonly deferrable: boolean;
  readonly deferred: boolean;
  readonly target?: string;
  readonly targetColumns?: readonly string[];
}

const names = (table: string, numbers: string): string => `
  array(select a.attname from unnest(${numbers}) with ordinality listed (num, n)
          join pg_attribute a on a.attrelid = ${table} and a.attnum = listed.num order by listed.n)`;

const COLUMNS = `
  select coalesce(json_agg(json_build_object(
           'name', a.attname, 'notNull', a.attnotnull, 'modifier', greatest(a.atttypmod, base.modifier),
           'type', case when base.list then '_' else '' end || case when base.typtype = 'e' then 'enum' else base.typname end,
           'cast', format('%s.%I%s', base.typnamespace::regnamespace, base.typname, case when base.list then '[]' end),
           'fallback', case when a.attidentity <> ''
                            then format('nextval(%L)', pg_get_serial_sequence(c.oid::regclass::text, a.attname))
                            else coalesce(pg_get_expr(d.adbin, d.adrelid), declared.typdefault) end,
           'alwaysIdentity', a.attidentity = 'a', 'computed', a.attgenerated <> '') order by a.attnum), '[]')
    from pg_attribute a
    join pg_type declared on declared.oid = a.atttypid
    left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
   cross join lateral (
         with recursive walk (type, list, modifier, depth) as (
           select a.atttypid, false, -1, 0
            union all
           select case when t.typtype = 'd' then t.typbasetype else t.typelem end, walk.list or t.typtype <> 'd',
                  greatest(walk.modifier, t.typtypmod), walk.depth + 1
             from walk join pg_type t on t.oid = walk.type
            where t.typtype = 'd' or (t.typcategory = 'A' and t.typelem <> 0))
         select t.typname, t.typnamespace, t.typtype, walk.list, walk.modifier
           from walk join pg_type t on t.oid = walk.type order by walk.depth desc limit 1) base
   where a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped`;

const CONSTRAINTS = `
  select coalesce(json_agg(item), '[]') from (
    select json_build_object(
             'kind', k.contype, 'name', k.conname, 'columns', ${names('c.oid', 'k.conkey')},
             'deferrable', k.condeferrable, 'deferred', k.condeferred,
             'target', k.confrelid::text, 'targetColumns', ${names('k.confrelid', 'k.confkey')})
      from pg_constraint k where k.conrelid = c.oid and k.contype in ('f', 'c', 'x')
     union all
    select json_build_object(
             'kind', 'u', 'name', x.relname, 'columns', ${names('c.oid', '(i.indkey::int2[])[0:i.indnkeyatts - 1]')},
             'deferrable', not i.indimmediate, 'deferred', coalesce(k.condeferred, false))
      from pg_index i
      join pg_class x on x.oid = i.indexrelid
      left join pg_constraint k on k.conindid = i.indexrelid and k.contype in ('p', 'u')
     where i.indrelid = c.oid and i.indisunique and i.indexprs is null) found (item)`;

/** Gives a row for each name in `$1`: a `CatalogTable` as JSON, or null. */
export const CATALOG = `
  select (select json_build_object(
                   'schema', s.nspname, 'name', c.relname, 'oid', c.oid::text, 'kind', c.relkind,
                   'triggers', exists (select from pg_trigger g where g.tgrelid = c.oid and g.tgtype & 3 = 3),
                   'columns', (${COLUMNS}), 'constraints', (${CONSTRAINTS}))
            from pg_class c join pg_namespace s on s.oid = c.relnamespace
           where c.oid = to_regclass(wanted.name))
    from unnest($1::text[]) with ordinality wanted (name, n)
   order by wanted.n`;
