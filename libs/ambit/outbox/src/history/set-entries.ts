import { at, type ChangedRows, type EntityModel } from '@ambit/core/internal';
import { tableFor, unsupported } from '@ambit/typeorm/internal';
import type { Audited } from './audited.js';

const KINDS = ['insert', 'update', 'delete'] as const;

/**
 * Selects an `id` and its `changes` for each aggregate that a set-based write changes. They are
 * what `changeOf` and `storedId` give for the same edit of a loaded aggregate.
 */
export function setEntriesSql(
  root: EntityModel,
  changed: readonly ChangedRows[],
  audited: Audited,
): string {
  const roots = tableFor(root).models.filter((model) => audited.includes(model));
  const isAudited = `root_class in (${roots.map(({ name }) => literal(name)).join(', ')})`;
  const selects = changed.map((rows, place) => {
    const [first, ...others] = rows.models.map((model) => ({
      name: literal(model.name),
      sql: changeSql(model, rows, audited),
    }));
    const branches = others.map(({ name, sql }) => `when ${name} then ${sql}`).join(' ');
    const change = branches ? `case class ${branches} else ${first?.sql} end` : first?.sql;
    return `select ${storedIdSql(root)} as id, ${place} as place, ${change} as change
      from ${rows.query} where ${isAudited} and (old_version is not null or ${differsSql(rows)})`;
  });
  const all = `(${selects.join(' union all ')}) each`;
  return selects.length === 1
    ? `select id, '[' || change || ']' as changes from ${all}`
    : `select id, '[' || string_agg(change, ',' order by place) || ']' as changes from ${all} group by id`;
}

function changeSql(model: EntityModel, rows: ChangedRows, audited: Audited): string {
  const { fields, assigned, link } = rows;
  const cell = (side: 'before' | 'after', field: number): string => cellSql(rows, side, field);
  const member = (field: number, value: string): string =>
    `${literal(`${JSON.stringify(at(model.fields, field).name)}:`)} || ${value}`;
  const shown = (list: readonly number[]): number[] =>
    list.filter((field) => !audited.isSecret(model, field));
  const sides = (field: number, ...names: ('from' | 'to')[]): string => {
    const pairs = names.map(
      (name) => `'${name}', ${cell(name === 'to' ? 'after' : 'before', field)}`,
    );
    return member(field, `json_build_object(${pairs.join(', ')})::text`);
  };
  const members = {
    insert: shown(fields).map((field) => sides(field, 'to')),
    delete: shown(fields).map((field) => sides(field, 'from')),
    update: shown(assigned).map((field) => {
      const change = isLoaded(model, field) ? sides(field, 'from', 'to') : sides(field, 'to');
      return `case when ${fieldDiffersSql(rows, field)} then ${change} end`;
    }),
  };
  const type = link
    ? `to_json(class || ${literal(`.${link}`)})::text`
    : literal(JSON.stringify(model.name));
  const key = model.key.map((field) =>
    member(field, `to_json(coalesce(${cell('before', field)}, ${cell('after', field)}))::text`),
  );
  const [from, to] = [`'"from":"' || old_version || '"'`, `'"to":"' || old_version + 1 || '"'`];
  const versions = { insert: to, update: `${from} || ',' || ${to}`, delete: from };
  const [insert, update, remove] = KINDS.map((kind) =>
    objectSql([
      `'"kind":"${kind}"'`,
      `'"type":' || ${type}`,
      `'"key":' || ${objectSql(key)}`,
      `'"fields":' || ${objectSql(members[kind])}`,
      `'"version":{' || ${versions[kind]} || '}'`,
      `case when not ${differsSql(rows)} then '"isVersionOnly":true' end`,
    ]),
  );
  return `case when before is null then ${insert} when after is null then ${remove} else ${update} end`;
}

function differsSql(rows: ChangedRows): string {
  const tests = rows.assigned.map((field) => fieldDiffersSql(rows, field));
  return `(${['before is null', 'after is null', ...tests].join(' or ')})`;
}

function fieldDiffersSql(rows: ChangedRows, field: number): string {
  return `${cellSql(rows, 'before', field)} is distinct from ${cellSql(rows, 'after', field)}`;
}

function cellSql({ fields }: ChangedRows, side: 'before' | 'after', field: number): string {
  return `${side}[${fields.indexOf(field) + 1}]`;
}

function isLoaded(model: EntityModel, field: number): boolean {
  return at(tableFor(model).columns, field).isSelect;
}

/** A JSON object of the members that are not null. */
function objectSql(members: readonly string[]): string {
  return `'{' || array_to_string(array[${members.join(', ')}]::text[], ',') || '}'`;
}

/** Spells each part of the key as its field's `canonical` does. */
function storedIdSql({ name, key, fields }: EntityModel): string {
  const types = key.map((field) => at(fields, field).type);
  const parts = types.map((type, n) => {
    const part = `root${n}`;
    if (type === 'timestamp') {
      throw unsupported(
        name,
        'has a `timestamp` in its key, which history spells in the zone of this process, so a ' +
          'set-based write cannot record it. Use `timestamptz`, or edit the loaded objects.',
      );
    }
    const spellings: Record<string, string> = {
      numeric: `trim_scale(${part})::text`,
      citext: `lower(${part}::text)`,
      bool: `left(${part}::text, 1)`,
      inet: `concat(${part})`,
      timestamptz: `to_char(${part} at time zone 'UTC', 'YYYY-MM-DD HH24:MI:SS.MS') || '+00'`,
    };
    return `(${spellings[type] ?? `${part}::text`}) collate "C"`;
  });
  const list = `array[${parts.join(', ')}]`;
  const marked = `case when ${list}::text ~ '[^[:ascii:]]' then array_append(${list}, null) else ${list} end`;
  return `array_to_json(${types.includes('citext') ? marked : list})::text`;
}

function literal(text: string): string {
  return `E'${text.replace(/['\\]/g, '$&$&')}'`;
}
