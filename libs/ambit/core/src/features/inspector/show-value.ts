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

/** Shows the value of a property in one short line. Those with a secret's name are hidden. */
export function showValue(name: string, value: unknown, secret: RegExp, depth = 0): string {
  if (value != null && isSecret(name, secret)) return HIDDEN;
  if (types.isUint8Array(value)) return `${value.length} bytes`;
  if (!isObject(value) || types.isDate(value))
    return clip(inspect(value, { maxStringLength: MAX_LENGTH, breakLength: Infinity }));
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
