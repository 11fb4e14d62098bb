import { compareText, inRange, warnOfQuery, type RangeOperator } from '@ambit/domain/internal';
import { show } from '../base/show.js';
import type { EntityModel, Field } from '../model/model.js';
import { invalidQuery } from './invalid-query.js';

/** The labels of an enum in their order, if queries go by that and not by their text. */
export function declaredOrderOf({ type, labels, enumOrder }: Field): readonly string[] | undefined {
  return type === 'enum' && enumOrder === 'declared' ? labels : undefined;
}

/** Where a label comes. One that a migration has added since the start comes last. */
export function compareLabels(labels: readonly string[], a: string, b: string): number {
  const place = (label: string): number => labels.indexOf(label) + 1 || labels.length + 1;
  return place(a) - place(b) || compareText(a, b);
}

/** Refuses a bound that has no place in the enum's order. Warns if text order gives another answer. */
export function checkEnumRange(
  model: EntityModel,
  field: Field,
  operator: RangeOperator,
  bound: string,
): void {
  const { labels = [], enumOrder } = field;
  if (declaredOrderOf(field) && !labels.includes(bound)) {
    throw invalidQuery(
      `${model.name}.${field.name} has no label ${show(bound)}. It has: ${labels.join(', ')}.`,
    );
  }
  if (enumOrder || !labels.includes(bound)) return;
  const differs = (label: string): boolean =>
    inRange(operator, compareText(label, bound)) !==
    inRange(operator, compareLabels(labels, label, bound));
  if (labels.some(differs)) warnOfTextOrder(model, field);
}

/** Warns if a sort by an enum's text is not one by its own order. */
export function checkEnumSort(model: EntityModel, field: Field): void {
  const { labels, enumOrder } = field;
  if (enumOrder || !labels) return;
  const byText = labels.toSorted(compareText);
  if (labels.some((label, index) => label !== byText[index])) warnOfTextOrder(model, field);
}

/** Two enums can be ordered against each other only by one list of labels. */
export function checkEnumPair(model: EntityModel, a: Field, b: Field): void {
  checkEnumSort(model, a);
  if (JSON.stringify(declaredOrderOf(a)) === JSON.stringify(declaredOrderOf(b))) return;
  throw invalidQuery(
    `Cannot order ${model.name}.${a.name} against ${b.name}: their enums have different labels.`,
  );
}

function warnOfTextOrder({ name }: EntityModel, field: Field): void {
  const labels = field.labels ?? [];
  warnOfQuery(
    'ENUM_ORDER',
    `${name}.${field.name} is ordered by its text (${labels.toSorted(compareText).join(' < ')}), ` +
      `not as its enum is (${labels.join(' < ')}). Give \`createAmbit\` \`enumOrder: 'declared'\` ` +
      "for the enum's order, or `enumOrder: 'text'` to keep this one.",
  );
}
