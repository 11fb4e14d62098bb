import { createHash } from 'node:crypto';
import { invalidOption } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';

const MAX_BYTES = 1024 * 1024;
const MAX_KEY_LENGTH = 255;

/** The text to store for `what`, unless it is too large. */
export function storedText(what: string, json: unknown): string {
  const text = JSON.stringify(json);
  const bytes = Buffer.byteLength(text);
  if (bytes <= MAX_BYTES) return text;
  throw new AmbitError(
    'INVALID_VALUE',
    `${what} takes ${bytes} bytes, and the limit is ${MAX_BYTES}. Store the data elsewhere, and ` +
      'pass its id.',
  );
}

/** A SHA-256 hash of a list of JSON values. JSON keeps the boundaries between them unambiguous. */
export function digest(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('base64url');
}

export function isKey(key: unknown): key is string {
  return typeof key === 'string' && key.length > 0 && key.length <= MAX_KEY_LENGTH;
}

export const KEY_RULE = `a string of 1 to ${MAX_KEY_LENGTH} characters`;

/** Refuses a duration that is not a number of ms, from `least` to a hundred years. */
export function checkDuration(name: string, value: unknown, least: number): void {
  if (value === undefined || (typeof value === 'number' && value >= least && value <= 3.2e12))
    return;
  throw invalidOption(name, value, `a number of ms, from ${least} up to a hundred years`);
}
