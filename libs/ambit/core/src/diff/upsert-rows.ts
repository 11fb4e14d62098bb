import { invalidOption } from '../api/validate-options.js';
import { AmbitError } from '../base/ambit-error.js';
import { identityOf, label } from '../model/identity.js';
import { at, isFlat, NONE, type EntityModel, type Row } from '../model/model.js';
import { cellFunctionsOf } from '../track/cells.js';
import { itemsOf } from '../track/snapshot.js';
import { Draft, type MissingKey } from './draft.js';
import { invalid } from './outline.js';

/** An object that is given to `upsert`, and its row. */
export class UpsertRow {
  readonly row: Row;
  /** What finds its stored row. Empty if its key is still to be generated. */
  identity = '';

  constructor(
    readonly model: EntityModel,
    readonly entity: object,
  ) {
    const functions = cellFunctionsOf(model);
    this.row =
      isFlat(model) && model.inverses.length === 0
        ? functions.newRow(functions.capture(entity))
        : rootRow(model, entity);
    for (const field of model.key) this.row[field] ??= undefined;
    this.row[model.version as number] = undefined;
  }
}

/** The fields of the properties in the option `on`, or else the key. */
export function fieldsToMatch(model: EntityModel, on: unknown): readonly number[] {
  if (on === undefined) return model.key;
  const fieldsOf = (path: unknown): readonly number[] => {
    const field = model.fields.findIndex(({ name, virtual }) => name === path && !virtual);
    const fields = field < 0 ? model.references.find(({ name }) => name === path)?.fields : [field];
    if (fields) return fields;
    throw invalidOption('on', on, `a list of mapped properties of ${model.name}`);
  };
  return [...new Set(Array.isArray(on) && on.length > 0 ? on.flatMap(fieldsOf) : fieldsOf(null))];
}

/** Puts rows in the order in which every upsert locks them, and refuses two for one stored row. */
export function sortByIdentity(rows: UpsertRow[], fields: readonly number[]): void {
  for (const each of rows)
    each.identity = identityOf(each.model, each.row, fields) ?? lacking(each, fields);
  // Shorter texts come first, so that integers are in the order of their index.
  rows.sort(
    ({ identity: a }, { identity: b }) => a.length - b.length || (a < b ? -1 : Number(a > b)),
  );
  for (let index = 1; index < rows.length; index++) {
    const { model, row, identity } = at(rows, index);
    if (identity !== at(rows, index - 1).identity || fields.some((n) => row[n] == null)) continue;
    throw givenTwice(
      model,
      describeRow(
        model,
        fields,
        fields.map((field) => row[field]),
      ),
    );
  }
}

/** Names an object in a message by some of its values: `the Customer with email "a@b.c"`. */
export function describeRow(
  model: EntityModel,
  fields: readonly number[],
  values: Readonly<Row>,
): string {
  const pairs = fields.map(
    (field, n) => `${at(model.fields, field).name} ${JSON.stringify(values[n]?.slice(0, 80))}`,
  );
  return `the ${model.name} with ${pairs.join(' and ')}`;
}

export function givenTwice({ name }: EntityModel, subject: string, cause?: unknown): AmbitError {
  const message = `\`upsert\` was given ${subject} twice. Keep the one that is to be stored.`;
  return new AmbitError('INVALID_VALUE', message, { aggregate: name, cause });
}

function lacking({ model, row }: UpsertRow, fields: readonly number[]): string {
  const isRequired = (field: number): boolean =>
    row[field] == null && !(model.key.includes(field) && at(model.fields, field).generated);
  const field = model.fields[fields.find(isRequired) ?? -1];
  if (!field) return '';
  throw new AmbitError(
    'INVALID_VALUE',
    `\`upsert\` finds a ${model.name} by its ${field.name}, and was given one that has none. ` +
      'Give it a value, or `add` the object.',
    { aggregate: model.name },
  );
}

function rootRow(model: EntityModel, entity: object): Row {
  for (const relation of [...model.owned, ...model.links, ...model.inverses]) {
    if (itemsOf(relation.read(entity)).length === 0) continue;
    throw invalid(
      model,
      `\`upsert\` writes only the row of ${label(model, entity)}, so what its ${relation.name} ` +
        'holds would be lost. Use `merge` for a whole aggregate.',
    );
  }
  const missing: MissingKey[] = [];
  const node = { model, entity, via: undefined, state: 'held' as const, children: NONE };
  const { row } = new Draft(node, undefined, undefined, missing);
  const unstored = missing.find((key) => key.entity !== entity);
  if (unstored) {
    const { neededBy, model: target } = unstored;
    throw invalid(
      model,
      `${neededBy} holds a ${target.name} with no key. Add it to its repository first.`,
    );
  }
  for (const { role, fields } of model.references)
    if (role === 'child')
      for (const field of fields) if (row[field] === null) row[field] = undefined;
  return row;
}
