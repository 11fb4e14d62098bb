import { jsonAt } from './json.js';

const MAX_DEPTH = 64;

/**
 * What a plain object has under these keys, as JSON. It is `undefined` if the way or the value has
 * anything that JSON lacks, such as a value object, a date or a getter.
 */
export function plainDataAt(document: unknown, keys: readonly string[]): unknown {
  if (Array.isArray(document) || !isContainer(document)) return undefined;
  let value: unknown = document;
  for (const key of keys) {
    if (!isContainer(value)) return isData(value, 0) ? null : undefined;
    const property = Object.getOwnPropertyDescriptor(value, key);
    if (property?.get) return undefined;
    value = property?.enumerable ? property.value : null;
  }
  return isData(value, 0) ? jsonAt(value, []) : undefined;
}

function isData(value: unknown, depth: number): boolean {
  if (value == null || typeof value === 'string' || typeof value === 'boolean') return true;
  if (!isContainer(value)) return Number.isFinite(value);
  return depth < MAX_DEPTH && Object.values(value).every((item) => isData(item, depth + 1));
}

function isContainer(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
}
