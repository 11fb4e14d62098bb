import { normalDecimal, recorded, recorder } from '@ambit/domain/internal';
import { show } from '../base/show.js';
import type { Expression, Operator } from '../model/expression.js';
import { at, type EntityModel, type Field } from '../model/model.js';
import { fieldAt, propertyAt } from './bind-field.js';
import { mappedPath } from './getters.js';
import { invalidQuery, unknownField } from './invalid-query.js';
import { valueOrderOf } from './value-order.js';

const OPERATORS: readonly string[] = ['plus', 'minus', 'times', 'orElse'];
/** A column can be computed from those of its own kind and of the kinds before it, with no loss. */
const NUMBER_KINDS: readonly unknown[] = ['integer', 'decimal', 'float'];
const PROBES = ['0', '7', '-1200'];

/** A call such as `row.stock.plus(5)`. */
class Call {
  constructor(
    readonly operator: Operator,
    readonly left: unknown,
    readonly right: unknown,
  ) {}
}

/** Stands for each stored row, in a function of changes. */
export class StoredRow {
  /** The properties that the function has read, and that no bound formula has yet. */
  readonly unused = new Set<string>();
  readonly fields = new Proxy(term(this) as object, {
    get: (fields, name): unknown => {
      if (typeof name === 'string') this.unused.add(name);
      return Reflect.get(fields, name);
    },
  });

  /** `!row.active` and `row.active ? a : b` would give every row the same value. */
  refuseUnused(): void {
    for (const name of this.unused) {
      throw invalidQuery(
        `The changes read ${name} of the row, and assign it to nothing. To \`!\`, \`?:\` and \`if\` ` +
          'it is always true. Test it in the criteria, with one call for each case.',
      );
    }
  }
}

export function isFormula(value: unknown): boolean {
  return recorded(value) !== undefined;
}

/** Binds what was made from a `StoredRow` to the field that is to get its result. */
export function bindFormula(model: EntityModel, index: number, formula: unknown): Expression {
  const target = at(model.fields, index);
  const name = `${model.name}.${target.name}`;
  const isNumber = rankOf(target) >= 0;
  if (isNumber) refuseTransformed(model, target);

  const bindTerm = (value: unknown): Expression => {
    const { origin, path } = recorded(value) ?? {};
    if (path === undefined)
      return { kind: 'value', value: isNumber ? numberText(name, target, value) : encoded(value) };
    if (origin instanceof StoredRow) {
      origin.unused.delete(at(path.split('.'), 0));
      return { kind: 'field', field: sourceAt(model, path, target) };
    }
    if (!(origin instanceof Call) || path)
      throw invalidQuery(`${name} is given a field that is not of this call's row.`);
    const { operator, left, right } = origin;
    if (operator !== 'orElse' && !isNumber)
      throw invalidQuery(`\`${operator}\` needs a column of numbers, and ${name} is not one.`);
    return { kind: operator, left: bindTerm(left), right: bindTerm(right) };
  };
  const encoded = (value: unknown): string => {
    const text = value == null ? null : target.encode(value);
    if (text !== null) return text;
    throw invalidQuery(`\`orElse\` needs a value for ${name}, not ${show(value)}.`);
  };
  return bindTerm(formula);
}

function term(origin: unknown, path = ''): unknown {
  const call = (subject: string, method: string, [operand]: unknown[]): unknown => {
    if (OPERATORS.includes(method))
      return term(new Call(method as Operator, term(origin, subject), operand));
    throw invalidQuery(
      `${subject || 'A computed value'} stands for each row's value, which only the database has. ` +
        `Assign it to a column as it is, or through ${OPERATORS.join(', ')}.`,
    );
  };
  return recorder(call, origin, path ? path.split('.') : []);
}

function sourceAt(model: EntityModel, given: string, target: Field): number {
  const path = mappedPath(model, given);
  const index = fieldAt(model, path);
  if (index === undefined) throw unknownField(model, path);
  const source = propertyAt(model, path);
  const [from, to] = [rankOf(source), rankOf(target)];
  if (from >= 0 && from <= to) refuseTransformed(model, source);
  else if (source.type !== target.type && ![source, target].every(isText)) {
    throw invalidQuery(
      `Cannot compute ${model.name}.${target.name}, of type ${target.type}, from ${path}, of type ${source.type}.`,
    );
  }
  return index;
}

function numberText(name: string, target: Field, value: unknown): string {
  const text = String(value);
  const isExact =
    typeof value !== 'number' || !Number.isInteger(value) || Number.isSafeInteger(value);
  const isWhole = valueOrderOf(target)?.kind === 'integer';
  const fits = isWhole ? isExact && /^[+-]?\d+$/.test(text) : /\d/.test(normalDecimal(text) ?? '');
  if (fits && !Array.isArray(value)) return text;
  throw invalidQuery(
    `${name} is computed with ${show(value)}, which is not a ${isWhole ? 'whole ' : ''}number.`,
  );
}

/** The database would compute with the stored number, where the caller means the property's. */
function refuseTransformed(model: EntityModel, field: Field): void {
  const isKept = (text: string): boolean => {
    try {
      return Number(String(field.decode(text))) === Number(text);
    } catch {
      return false;
    }
  };
  if (PROBES.every(isKept)) return;
  throw invalidQuery(
    `Cannot compute with ${model.name}.${field.name}: its transformer gives another number than ` +
      'the column holds. Assign it a value, or edit the loaded objects.',
  );
}

function rankOf(field: Field): number {
  return NUMBER_KINDS.indexOf(valueOrderOf(field)?.kind);
}

function isText({ type }: Field): boolean {
  return type === 'text' || type === 'varchar';
}
