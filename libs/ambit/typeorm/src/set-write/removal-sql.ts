import {
  at,
  isKindOf,
  type EntityModel,
  type Links,
  type Owned,
  type SetRemoval,
} from '@ambit/core/internal';
import pg from 'pg';
import type { Step } from '../connection/step.js';
import { tableFor } from '../mapping/read-mapping.js';
import { keyList } from '../schema/key-match.js';
import type { Schema } from '../schema/schema.js';
import { Place } from '../specification/place.js';
import { allOf, Statement } from '../specification/statement.js';
import {
  classOf,
  passedOn,
  refuseRepeatedKeys,
  rootOutputs,
  type SetSql,
  type Target,
} from './set-sql.js';
import { conditionsOf } from './update-sql.js';

/** A relation to rows that go with their owner, and the classes of the owner's table that have it. */
interface Way {
  readonly relation: Owned | Links;
  readonly holders: string[];
  /** The owner's fields, and those of the other table that equal them. */
  readonly own: readonly number[];
  readonly theirs: readonly number[];
}

export function addRemoval(write: SetRemoval, schema: Schema, sql: SetSql): void {
  const { model } = write;
  const isSoft = model.deleteDate !== undefined;
  const outputs = rootOutputs(schema.of(model));
  const ofRoot = passedOn(Object.keys(outputs));

  const remove = (base: EntityModel, rows: Target): string => {
    const { table } = rows;
    const ways = waysFrom(base, isSoft);
    if (ways.length > 0) refuseRepeatedKeys(table);
    const keys = ways.flatMap(({ own }) =>
      own.map((n) => [`field${n}`, table.valueOf(n)] as const),
    );
    const target = { ...rows, outputs: { ...rows.outputs, ...Object.fromEntries(keys) } };
    // A child with no delete date only passes a soft delete on to its own.
    const mark = (): string =>
      base.deleteDate === undefined ? sql.select(target) : sql.update(target);
    const query = isSoft ? mark() : sql.delete(target);
    for (const way of ways) follow(way, query);
    return query;
  };

  const follow = ({ relation, holders, own, theirs }: Way, owners: string): void => {
    const far = 'junction' in relation ? relation.junction : relation.target;
    const table = schema.of(far);
    const conditions = [
      `p.class in (${holders.map(pg.escapeLiteral).join(', ')})`,
      ...theirs.map((field, n) => `${table.valueOf(field)} = p.field${at(own, n)}`),
      ...new Place(far, 't').isOfClass(sql.statement),
      ...(far.deleteDate === undefined ? [] : [`${table.valueOf(far.deleteDate)} is null`]),
    ];
    if ('junction' in relation)
      return void sql.delete({ table, owners, conditions, outputs: ofRoot }, relation.name);
    const rows = { table, owners, conditions, outputs: { ...ofRoot, class: classOf(table) } };
    const { onDelete, nullified } = relation.removal;
    if (isSoft || onDelete === 'delete') remove(far, rows);
    else sql.update(rows, new Map(nullified.map((field) => [field, 'null'])));
  };

  const conditions = conditionsOf(write, sql.statement);
  sql.roots.push(remove(model, { table: schema.of(model), conditions, outputs }));
}

/** A statement that waited for a root's lock would miss the children that its holder added. */
export function lockSteps(write: SetRemoval, schema: Schema): Step[] {
  const { model } = write;
  if (waysFrom(model, model.deleteDate !== undefined).length === 0) return [];
  const table = schema.of(model);
  const statement = new Statement();
  const roots = `select from ${table.sql} t where ${allOf(conditionsOf(write, statement))}`;
  const text = `select count(*) from (${roots} order by ${keyList(table)} for no key update) locked`;
  return [{ text, values: statement.values }];
}

function waysFrom(base: EntityModel, isSoft: boolean): Way[] {
  const ways = new Map<string, Way>();
  for (const model of tableFor(base).models.filter((other) => isKindOf(other, base))) {
    const owned = model.owned.filter(
      ({ removal }) => (isSoft ? removal.onSoftDelete : removal.onDelete) !== 'keep',
    );
    const links = isSoft ? [] : model.links;
    for (const relation of [...links, ...owned]) {
      const key = 'junction' in relation ? relation.toOwner : relation.reference;
      const [own, theirs] =
        'role' in key && key.role === 'child'
          ? [key.fields, key.targetFields]
          : [key.targetFields, key.fields];
      const far = 'junction' in relation ? relation.junction : relation.target;
      const name = [relation.name, far.name, own, theirs].join(' ');
      if (!ways.get(name)?.holders.push(model.name))
        ways.set(name, { relation, holders: [model.name], own, theirs });
    }
  }
  return [...ways.values()];
}
