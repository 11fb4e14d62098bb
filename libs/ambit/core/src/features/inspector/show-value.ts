import { inspect, types } from 'node:util';
import { isObject } from '../../base/objects.js';

export const HIDDEN = '•••';
const MAX_DEPTH = 3;
const MAX_ITEMS = 12;
const MAX_LENGTH = 300;

export function clip(text: string, length: number = MAX_LENGTH): string {
  // A slice would keep the whole of the long string alive, so the short one is built anew.
  return text.length > length ? `${Buffer.from(text.slice(0, length)).toString()}…` : text;
}

export function isSecret(name: string, secret: RegExp): boolean {
  // Unlike `test`, this keeps no position in an expression that has the `g` flag.
  return name.search(secret) >= 0;
}

/** Shows the value of a property in one short line, as it prints. Secrets are hidden. */
export function showValue(name: string, value: unknown, secret: RegExp, depth = 0): string {
  if (value != null && isSecret(name, secret)) return HIDDEN;
  if (types.isUint8Array(value)) return `${value.length} bytes`;
  if (!isObject(value) || types.isDate(value))
    return clip(inspect(value, { maxStringLength: MAX_LENGTH, breakLength: Infinity }));
  return printed(value, secret) ?? showFields(value, secret, depth);
}

/** Shows what an object holds, whether or not it can print itself. */
export function showFields(value: object, secret: RegExp, depth = 0): string {
  if (depth === MAX_DEPTH) return '…';
  const list = Array.isArray(value) || types.isSet(value);
  const parts: string[] = [];
  for (const [key, item] of list || types.isMap(value) ? value.entries() : Object.entries(value)) {
    if (parts.length === MAX_ITEMS) {
      parts.push('…');
      break;
    }
    const label = list ? '' : String(key);
    parts.push((list ? '' : `${label}: `) + showValue(label, item, secret, depth + 1));
  }
  return clip(list ? `[${parts.join(', ')}]` : `{ ${parts.join(', ')} }`);
}

/** What a value object such as an amount says of itself, by `toString` or else by `toJSON`. */
function printed(value: object, secret: RegExp): string | undefined {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return undefined;
  try {
    const text = String(value);
    const shown = text.startsWith('[object ') ? (value as Partial<Date>).toJSON?.() : text;
    if (shown === undefined || isObject(shown) || mayHoldSecret(value, secret)) return undefined;
    return clip(String(shown));
  } catch {
    return undefined;
  }
}

// Its text could repeat any of its properties, inherited ones too, as a URL's does its password.
function mayHoldSecret(value: object, secret: RegExp, depth = 0): boolean {
  if (depth > MAX_DEPTH || isSecret(value.constructor?.name ?? '', secret)) return true;
  if (types.isMap(value) || types.isSet(value)) return true;
  for (const key in value) {
    const item = (value as Record<string, unknown>)[key];
    if (item == null || item === '') continue;
    if (isSecret(key, secret)) return true;
    if (isObject(item) && mayHoldSecret(item, secret, depth + 1)) return true;
  }
  return false;
}
