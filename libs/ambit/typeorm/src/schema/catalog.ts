/** A table, as PostgreSQL's catalog has it. */
export interface CatalogTable {
  readonly schema: string;
  readonly name: string;
  /** Its oid, and those of its partitions and of the tables that inherit from it. */
  readonly members: readonly string[];
  /** `pg_class.relkind`. */
  readonly kind: string;
  /** Whether a trigger can change a row before it is written. */
  readonly triggers: boolean;
  /** Whether a trigger may store a new row in another table, so that the insert returns none. */
  readonly routesInserts: boolean;
  /** The server's seconds east of UTC, on each of `ZONE_SAMPLE_DAYS`. */
  readonly zoneOffsets: readonly number[];
  /** How the server lowers each capital, and how at the end of a word. Null with no `citext` column. */
  readonly capitals: readonly (readonly [capital: string, lower: string, last: string])[] | null;
  readonly columns: readonly CatalogColumn[];
  /** Whether its rows have an `xmin` and an `xmax` that this role may read. */
  readonly showsTransactions: boolean;
  readonly constraints: readonly CatalogConstraint[];
}

export interface CatalogColumn {
  readonly name: string;
  readonly notNull: boolean;
  /** The type under any domains: `int4`, `_text`, `enum`. */
  readonly type: string;
  /** That type in SQL, with no length, since a cast to `varchar(5)` cuts text short. */
  readonly cast: string;
  /** The same with its length or precision, which rounds a value as the column does. */
  readonly sized: string;
  readonly modifier: number;
  /** SQL for the value that it gets when given none. */
  readonly fallback: string | null;
  readonly alwaysIdentity: boolean;
  readonly computed: boolean;
  /** Whether its collation holds different texts to be equal. */
  readonly nondeterministic: boolean;
  /** Whether it is the first column of a B-tree index on all the rows. */
  readonly leadsIndex?: boolean;
  /** The labels of an enum, in their order. */
  readonly labels?: readonly string[] | null;
}

export interface CatalogConstraint {
  /** `pg_constraint.contype`, with `u` for every unique index. */
  readonly kind: string;
  readonly schema: string;
  readonly name: string;
  readonly columns: readonly string[];
  readonly deferrable: boolean;
  readonly deferred: boolean;
  readonly target?: string;
  readonly targetColumns?: readonly string[];
  /** As in `pg_constraint.confdeltype`. */
  readonly onDelete?: string;
  readonly onUpdate?: string;
  /** The columns that an index's expressions read. Null if it has no expression. */
  readonly expressionColumns?: readonly string[] | null;
  /** The `where` of a partial index. */
  readonly predicate?: string | null;
  readonly nullsAreEqual?: boolean;
  /** Whether an index is valid and on the table itself, not on one partition. */
  readonly isOwn?: boolean;
}

/** Days from now, far enough apart to see summer time. */
export const ZONE_SAMPLE_DAYS = [0, 91, 182, 273];

const names = (table: string, numbers: string): string => `
  array(select a.attname from unnest(${numbers}) with ordinality listed (num, n)
          join pg_attribute a on a.attrelid = ${table} and a.attnum = listed.num order by listed.n)`;

const COLUMNS = `
  select coalesce(json_agg(json_build_object(
           'name', a.attname, 'notNull', a.attnotnull, 'modifier', greatest(a.atttypmod, base.modifier),
           'type', case when base.list then '_' else '' end || case when base.typtype = 'e' then 'enum' else base.typname end,
           'cast', format('%s.%I%s', base.typnamespace::regnamespace, base.typname, case when base.list then '[]' end),
           'sized', format('%s%s', case when greatest(a.atttypmod, base.modifier) < 0 then format('%s.%I', base.typnamespace::regnamespace, base.typname)
                                        else format_type(base.oid, greatest(a.atttypmod, base.modifier)) end, case when base.list then '[]' end),
           'fallback', case when a.attidentity <> ''
                            then format('nextval(%L)', pg_get_serial_sequence(c.oid::regclass::text, a.attname))
                            else coalesce(pg_get_expr(d.adbin, d.adrelid), declared.typdefault) end,
           'leadsIndex', not (c.relkind = 'r' and c.relhassubclass) and exists (
             select from pg_index i join pg_class x on x.oid = i.indexrelid join pg_am m on m.oid = x.relam
              where i.indrelid = c.oid and i.indkey[0] = a.attnum and i.indisvalid and i.indpred is null and m.amname = 'btree'),
           'alwaysIdentity', a.attidentity = 'a', 'computed', a.attgenerated <> '',
           'labels', (select json_agg(enumlabel order by enumsortorder) from pg_enum where enumtypid = base.oid),
           'nondeterministic', not coalesce((select collisdeterministic from pg_collation where oid = a.attcollation), true)) order by a.attnum), '[]')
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
         select t.oid, t.typname, t.typnamespace, t.typtype, walk.list, walk.modifier
           from walk join pg_type t on t.oid = walk.type order by walk.depth desc limit 1) base
   where a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped`;

const MEMBERS = `
  with recursive member (oid) as (
    select c.oid union select h.inhrelid from pg_inherits h join member on member.oid = h.inhparent)
  select array_agg(oid) as oids from member`;

const EXPRESSION_COLUMNS = `
  array(select distinct found[1]::int2 from regexp_matches(i.indexprs::text, ':varattno ([0-9]+)', 'g') found)`;

// A partition's copy of its parent's constraint is left out.
const CONSTRAINTS = `
  select coalesce(json_agg(item), '[]') from (
    select json_build_object(
             'kind', k.contype, 'schema', (select nspname from pg_namespace where oid = k.connamespace), 'name', k.conname,
             'columns', ${names('k.conrelid', 'k.conkey')}, 'deferrable', k.condeferrable, 'deferred', k.condeferred,
             'target', k.confrelid::text, 'targetColumns', ${names('k.confrelid', 'k.confkey')},
             'onDelete', k.confdeltype, 'onUpdate', k.confupdtype)
      from pg_constraint k
     where k.conrelid = any(members.oids) and k.contype in ('f', 'c', 'x')
       and (k.conrelid = c.oid or (k.contype = 'f' and k.conparentid = 0))
     union all
    select json_build_object(
             'kind', 'u', 'schema', (select nspname from pg_namespace where oid = x.relnamespace), 'name', x.relname,
             'columns', ${names('i.indrelid', '(i.indkey::int2[])[0:i.indnkeyatts - 1]')},
             'deferrable', not i.indimmediate, 'deferred', coalesce(k.condeferred, false),
             'expressionColumns', case when i.indexprs is not null then ${names('i.indrelid', EXPRESSION_COLUMNS)} end,
             'predicate', pg_get_expr(i.indpred, i.indrelid),
             'nullsAreEqual', to_jsonb(i) @> '{"indnullsnotdistinct": true}' or coalesce(i.indexprs::text like '%COALESCE%', false),
             'isOwn', i.indrelid = c.oid and i.indisvalid)
      from pg_index i
      join pg_class x on x.oid = i.indexrelid
      left join pg_constraint k on k.conindid = i.indexrelid and k.contype in ('p', 'u')
     where i.indrelid = any(members.oids) and i.indisunique and (i.indrelid = c.oid or not x.relispartition)) found (item)`;

// A trigger may make the tables that it routes to as it goes, so there may be none yet.
const ROUTES_INSERTS = `
  c.relkind = 'r' and exists (
    select from pg_trigger g join pg_proc p on p.oid = g.tgfoid
     where g.tgrelid = c.oid and g.tgtype & 7 = 7
       and (cardinality(members.oids) > 1 or p.prosrc ~* 'return[[:space:]]+null'))`;

// The ranges are the blocks of Unicode that have capitals.
const CAPITALS = `
  select json_agg(array[chr(n), lower(chr(n)), substr(lower('0a' || chr(n)), 3)])
    from (values (65, 11519), (42560, 43007), (65313, 65338), (66560, 66975), (68736, 68997),
                 (71840, 71871), (93760, 93791), (125184, 125217)) block (first, last),
         generate_series(first, least(last, case when getdatabaseencoding() = 'UTF8' then last
                                                 when getdatabaseencoding() ~ '^(LATIN|WIN|ISO|KOI)' then 255 else 127 end)) n
   where lower(chr(n)) <> chr(n)`;

/**
 * Gives a row for each name in `$1`: a `CatalogTable` as JSON, or null. If the planner could count
 * the names, 30 of them would have it spend a second on JIT compilation.
 */
export const CATALOG = `
  select (select json_build_object(
                   'schema', s.nspname, 'name', c.relname, 'members', members.oids::text[], 'kind', c.relkind,
                   'showsTransactions', c.relkind in ('r', 'p') and has_table_privilege(c.oid, 'select'),
                   'triggers', exists (select from pg_trigger g where g.tgrelid = c.oid and g.tgtype & 3 = 3),
                   'routesInserts', ${ROUTES_INSERTS},
                   'zoneOffsets', array[${ZONE_SAMPLE_DAYS.map((days) => `date_part('timezone', now() + '${days * 24} hours')`).join(', ')}],
                   'capitals', case when columns.list::jsonb @> '[{"type": "citext"}]' then (${CAPITALS}) end,
                   'columns', columns.list, 'constraints', (${CONSTRAINTS}))
            from pg_class c join pg_namespace s on s.oid = c.relnamespace,
                 lateral (${MEMBERS}) members, lateral (${COLUMNS}) columns (list)
           where c.oid = to_regclass(wanted.name))
    from unnest((select $1::text[])) with ordinality wanted (name, n)
   order by wanted.n`;

const LONGEST_NAME = 63;

/** The column that a name stands for in SQL, where it is cut to 63 bytes. */
export function columnNamed({ columns }: CatalogTable, name: string): CatalogColumn | undefined {
  const { read } = new TextEncoder().encodeInto(name, new Uint8Array(LONGEST_NAME));
  return (
    columns.find((column) => column.name === name) ??
    columns.find((column) => column.name === name.slice(0, read))
  );
}

/** Whether it is a view or a foreign table, whose constraints the catalog does not show. */
export function isOpaque({ kind }: CatalogTable): boolean {
  return kind === 'v' || kind === 'f';
}
