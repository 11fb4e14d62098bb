import {
  at,
  invalidOption,
  invalidQuery,
  valueOrderOf,
  type EntityModel,
  type Expression,
  type Guard,
  type Row,
  type SetUpdate,
  type SetWrite,
  type Upsert,
} from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { tableFor } from '../mapping/read-mapping.js';
import { indexesOf } from '../mapping/table.js';
import { unsupported } from '../mapping/unsupported.js';
import { isView, writeToView } from '../mapping/views.js';

export const CALLS = { update: '`updateWhere`', remove: '`removeWhere`', upsert: '`upsert`' };

/** Refuses what the mapping shows that no store could write set-wise. */
export function checkSetWrite(write: SetWrite): void {
  const { model, kind } = write;
  const table = tableFor(model);
  if (isView(table.metadata)) throw writeToView(model.name);
  if (kind === 'update') checkAssignments(write);
  refuseTree(write, model);
}

/** A flush keeps a tree's paths, closure rows or bounds in step with its parents. */
function refuseTree(write: SetWrite, model: EntityModel): void {
  const table = tableFor(model);
  const { treeType = 'adjacency-list', treeParentRelation } = table.metadata;
  const parent = indexesOf(table, treeParentRelation?.joinColumns ?? []);
  const reshapes =
    write.kind !== 'update' || write.assignments.some(({ field }) => parent.includes(field));
  if (treeType !== 'adjacency-list' && reshapes) {
    throw unsupported(
      model.name,
      `is a tree, whose nodes ${CALLS[write.kind]} cannot add, move or remove. Use its repository.`,
    );
  }
  if (write.kind !== 'remove') return;
  for (const { target } of table.models.flatMap(({ owned }) => owned)) refuseTree(write, target);
}

function checkAssignments({ model, assignments }: SetUpdate): void {
  const { columns, discriminator } = tableFor(model);
  const nameOf = (field: number): string => `${model.name}.${at(model.fields, field).name}`;
  for (const { field, value } of assignments) {
    if (field === discriminator)
      throw invalidQuery(`\`updateWhere\` cannot change ${nameOf(field)}, which says its class.`);
    if (numberKindOf(model, field)) continue;
    const target = at(columns, field);
    const other = sourcesOf(value).find((index) => {
      const { transformer, type } = at(columns, index);
      const isShaped = [type, target.type].some((name) => String(name).startsWith('simple-'));
      return transformer !== target.transformer || (isShaped && type !== target.type);
    });
    if (other === undefined) continue;
    throw invalidQuery(
      `Cannot copy ${nameOf(other)} to ${nameOf(field)}, since their mappings store a value in different forms.`,
    );
  }
}

function sourcesOf(value: Expression): number[] {
  if (value.kind === 'value') return [];
  return value.kind === 'field' ? [value.field] : [value.left, value.right].flatMap(sourcesOf);
}

/** The kind of arithmetic by which a field is computed, if it holds numbers. */
export function numberKindOf(
  model: EntityModel,
  field: number,
): 'integer' | 'decimal' | 'float' | undefined {
  const kind = valueOrderOf(at(model.fields, field))?.kind;
  return kind === 'integer' || kind === 'decimal' || kind === 'float' ? kind : undefined;
}

/** Whether a new row leaves a field to the store. */
export function isLeftOut(model: EntityModel, row: Row, field: number): boolean {
  if (row[field] !== null) return row[field] === undefined;
  const column = at(tableFor(model).columns, field);
  return !column.isNullable && (column.isGenerated || column.isCreateDate || column.isUpdateDate);
}

/** The fields in which an upsert's row overwrites a stored one. */
export function overwritten({ on, tenant }: Upsert, model: EntityModel, row: Row): number[] {
  const { columns, discriminator } = tableFor(model);
  const kept = [...model.key, ...on, tenant, discriminator];
  return columns.flatMap(({ isCreateDate, isUpdateDate }, field) => {
    const isFixed = isCreateDate || isUpdateDate || !at(model.fields, field).updatable;
    return isFixed || kept.includes(field) || isLeftOut(model, row, field) ? [] : field;
  });
}

/** The upsert's own guards, and that a row keeps its class. */
export function guardsOf({ model, guards }: Upsert): readonly Guard[] {
  const { discriminator: field } = tableFor(model);
  const refusal = (subject: string): AmbitError =>
    new AmbitError(
      'INVALID_AGGREGATE',
      `Cannot upsert ${subject}: the stored one is of another class. Remove that first.`,
      { aggregate: model.name },
    );
  return field === undefined ? guards : [...guards, { test: { kind: 'same', field }, refusal }];
}

/** The unique constraint on an upsert's fields: with the tenant if there is one such, or without. */
export function arbiterAmong<Unique extends { fields: readonly number[]; deferrable: boolean }>(
  { on, tenant }: Upsert,
  uniques: readonly Unique[],
): Unique | undefined {
  const isOn = (wanted: readonly number[]): Unique[] =>
    uniques.filter(
      ({ fields }) =>
        wanted.every((field) => fields.includes(field)) &&
        fields.every((field) => wanted.includes(field)),
    );
  const own = tenant === undefined ? [] : isOn([...on, tenant]);
  const found = own.length > 0 ? own : isOn(on);
  return found.some(({ deferrable }) => deferrable) ? undefined : found[0];
}

export function noArbiter({ model, on }: Upsert, advice = ''): AmbitError {
  return invalidOption(
    'on',
    on.map((field) => at(model.fields, field).name),
    `the properties of a unique constraint of ${model.name} that is not deferrable${advice}`,
  );
}
