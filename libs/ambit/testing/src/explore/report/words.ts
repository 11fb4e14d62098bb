import { inspect } from 'node:util';
import {
  at,
  isObject,
  targetOf,
  type EntityModel,
  type Predicate,
  type Row,
  type Stored,
} from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';

const NUMERIC = /^(int|float|numeric|money)/;

export function shorten(text: string, length: number): string {
  const line = text.replace(/\s+/g, ' ').trim();
  return line.length > length ? `${line.slice(0, length - 1)}…` : line;
}

/** The first few of a list. */
export function some(items: readonly string[], most = 3): string {
  const more = items.length > most ? ` and ${items.length - most} more` : '';
  return items.slice(0, most).join(', ') + more;
}

export function showValue(value: unknown): string {
  return shorten(inspect(value, { breakLength: Infinity, depth: 2, compact: true }), 120);
}

export function showStored(model: EntityModel, field: number, text: Stored | undefined): string {
  const { type } = at(model.fields, field);
  if (text == null) return text === null ? 'null' : 'its default';
  if (type === 'bool') return String(/^t/i.test(text));
  return NUMERIC.test(type) ? text : `'${shorten(text, 40)}'`;
}

/** As `Order 10248`, or `a new Order`. */
export function showRow(model: EntityModel, row: Readonly<Row>, article = 'a new '): string {
  const key = model.key.map((field) => row[field]);
  return key.some((part) => part == null)
    ? article + model.name
    : `${model.name} ${showKey(model, key as string[])}`;
}

export function showKey(model: EntityModel, key: readonly string[]): string {
  return model.key.map((field, n) => showStored(model, field, key[n])).join('/');
}

export function showFields(
  model: EntityModel,
  row: Readonly<Row>,
  fields: number[],
  most = 6,
): string {
  const shown = fields.map(
    (field) => `${at(model.fields, field).name}: ${showStored(model, field, row[field])}`,
  );
  return shown.length > 0 ? ` { ${some(shown, most)} }` : '';
}

export function showWhere(model: EntityModel, where: Predicate): string {
  const criteria = showCriteria(model, where);
  return criteria && ` where ${shorten(criteria, 160)}`;
}

/** Empty for criteria that every row meets. */
function showCriteria(model: EntityModel, test: Predicate, isInner = false): string {
  if ('parts' in test) {
    const parts = test.parts
      .map((part) => showCriteria(model, part, isInner || test.parts.length > 1))
      .filter(Boolean);
    if (test.kind === 'and') return parts.join(' and ');
    if (parts.length < test.parts.length) return '';
    return isInner && parts.length > 1 ? `(${parts.join(' or ')})` : parts.join(' or ') || 'false';
  }
  if ('part' in test) return `not (${showCriteria(model, test.part) || 'true'})`;
  if ('where' in test) {
    const target = test.kind === 'link' ? test.links.junction : targetOf(test);
    const where = showCriteria(target, test.where);
    return `some ${target.name}${where && ` has (${where})`}`;
  }
  if (test.kind === 'across') return 'a comparison across relations';
  const { name } = at(model.fields, test.field);
  const value = (text: string): string => showStored(model, test.field, text);
  switch (test.kind) {
    case 'null':
      return `${name} is null`;
    case 'in':
      return test.values.length === 1
        ? `${name} = ${value(at(test.values, 0))}`
        : `${name} in (${some(test.values.map(value))})`;
    case 'range':
      return `${name} ${test.operator} ${value(test.value)}`;
    case 'compare':
      return `${name} ${test.operator} ${at(model.fields, test.other).name}`;
    case 'text':
      return `${name} matches ${value(test.search.text)}`;
    case 'includes':
      return `${name} includes ${value(test.value)}`;
    case 'json':
      return `a test of ${[name, ...test.keys].join('.')}`;
  }
}

/** Also true of an error from another realm, as in Jest. */
export function isError(value: unknown): value is Error {
  return isObject(value) && 'stack' in value && 'message' in value;
}

export function showError(error: unknown): string {
  if (error instanceof AmbitError) {
    const detail = error.reason ?? error.constraint;
    if (detail) return `${error.code} (${detail})`;
    return `${error.code}: ${shorten(error.message.split(/\.(?: |$)/)[0] ?? '', 120)}`;
  }
  return isError(error) ? `${error.name}: ${shorten(error.message, 120)}` : showValue(error);
}

export function showOutcome(outcome: PromiseSettledResult<unknown>): string {
  if (outcome.status === 'rejected') return `throws ${showError(outcome.reason)}`;
  return outcome.value === undefined ? 'succeeds' : `returns ${showValue(outcome.value)}`;
}
