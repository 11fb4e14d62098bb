import { isDeepStrictEqual } from 'node:util';
import { AmbitError } from '../base/ambit-error.js';
import { isObject, isPlain } from '../base/objects.js';
import { messageOf } from '../base/report.js';
import { show } from '../base/show.js';
import type { Field, Stored } from '../model/model.js';
import { valueOrderOf } from '../query/value-order.js';
import type { Place } from './place.js';

export interface Revived {
  readonly value: unknown;
  readonly text: Stored;
}

/** A value after a trip through JSON. */
export function asJson(value: unknown): unknown {
  const text = JSON.stringify(value, (_, each: unknown) =>
    typeof each === 'bigint' ? String(each) : each,
  );
  return text === undefined ? undefined : JSON.parse(text);
}

/** The property's value for what was given, with its stored form. */
export function revived(field: Field, given: unknown, current: unknown, place: Place): Revived {
  try {
    const value = field.revive ? field.revive(given, current) : given;
    const text = field.encode(value);
    if (text === null && !field.nullable) throw new TypeError('the column needs a value');
    return { value, text };
  } catch (error) {
    const cause = error instanceof AmbitError ? (error.cause ?? error) : error;
    throw place.invalid(`cannot be ${show(given)}: ${messageOf(cause)}`, cause);
  }
}

/** As `revived`, or `undefined` if the property has that value already. */
export function changed(
  field: Field,
  given: unknown,
  current: unknown,
  place: Place,
): Revived | undefined {
  if (isEcho(given, current)) return undefined;
  const next = revived(field, given, current, place);
  if (current === undefined) return next;
  if (isDeepStrictEqual(next.value, current)) return undefined;
  const before = field.encode(current);
  if (before === null || next.text === null) return before === next.text ? undefined : next;
  // The case of a `citext` is kept, though it is not compared.
  const order = field.type === 'citext' ? undefined : valueOrderOf(field);
  const spelling = (text: string): string => order?.normal(text) ?? text;
  return spelling(before) === spelling(next.text) ? undefined : next;
}

/** Whether it is the current value, or all that JSON keeps of it. */
function isEcho(given: unknown, current: unknown): boolean {
  if (given === current) return true;
  if (current === undefined || (isObject(given) && !isPlain(given))) return false;
  if (typeof current === 'string' || typeof current === 'boolean') return false;
  try {
    return isDeepStrictEqual(asJson(current), given);
  } catch {
    return false;
  }
}
