import { AmbitError } from '../base/ambit-error.js';
import { show } from '../base/show.js';
import { idOf } from '../model/identity.js';
import { at, propertyNames, type EntityModel, type Row } from '../model/model.js';
import { isKindOf } from '../query/evaluate.js';
import type { EntityData } from './entity-data.js';
import { revived } from './values.js';

/**
 * Refuses data whose version is not that of the stored root. Version 0 stands for "not stored yet".
 * @param stored Absent if there is no row.
 */
export function checkVersion(data: EntityData, stored: Row | undefined): void {
  const { model } = data;
  const field = model.fields[model.version ?? -1];
  const given = field && !field.virtual && !model.owner ? data.read(field) : undefined;
  if (!field || given == null) return;
  const spelling = (text: string): string => field.canonical(text) ?? text;
  const expected = spelling(revived(field, given, undefined, data.placeOf(field)).text as string);
  const actual = stored?.[model.version as number];
  if (expected === (actual == null ? '0' : spelling(actual))) return;
  const id = idOf(model, stored ?? data.row(model.key));
  const problem =
    actual == null
      ? `is not stored, though the data has version ${show(given)}. It may have been removed. To add it, leave the version out`
      : `is at version ${show(field.decode(actual))}, not the expected ${show(given)}. Show the caller the current state, and have them confirm their edit`;
  throw new AmbitError('CONFLICT', `${model.name} ${show(id)} ${problem}.`, {
    aggregate: model.name,
    id,
    reason: 'expected-version',
  });
}

/** The class that data names, by its own or by the discriminator, if it names one. */
export function classNamedBy(
  data: EntityData,
  family: readonly EntityModel[],
): EntityModel | undefined {
  const { model, source, ownModel } = data;
  const index = model.discriminator;
  if (ownModel || index === undefined) return ownModel;
  const field = at(model.fields, index);
  const given: unknown = Reflect.get(source, field.name);
  if (given == null) return undefined;
  const named = family.find(
    (each) => isKindOf(each, model) && at(each.fields, index).read(source) === given,
  );
  if (named) return named;
  throw data.placeOf(field).invalid(`cannot be ${show(given)}, which is no kind of ${model.name}`);
}

/** Refuses data for a new entity that has values of a subclass, which would be dropped. */
export function refuseOtherKinds(data: EntityData, family: readonly EntityModel[]): void {
  const { model, source, place, unmapped } = data;
  for (const other of family.length > 1 ? family : []) {
    const names = propertyNames(other);
    const name = unmapped.find((each) => names.has(each) && Reflect.get(source, each) != null);
    if (name === undefined) continue;
    const discriminator = model.fields[model.discriminator ?? -1]?.name;
    throw place
      .at(name)
      .invalid(`is of ${other.name}, not of ${model.name}. Name the class in ${discriminator}`);
  }
}
