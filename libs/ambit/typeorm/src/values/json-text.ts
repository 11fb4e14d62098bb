import { types } from 'node:util';

/** JSON for a value. It throws where `JSON.stringify` would put `{}` or `null` in place of data. */
export function jsonText(value: unknown): string {
  const text = JSON.stringify(value);
  if (text?.includes('{}') || text?.includes('null')) refuseLoss(value);
  return text;
}

function refuseLoss(value: unknown): void {
  if (typeof value === 'number' && !Number.isFinite(value))
    throw new TypeError(`JSON has no ${value}`);
  if (typeof value !== 'object' || value === null) return;
  if (types.isDate(value) && Number.isNaN(value.getTime()))
    throw new TypeError('it holds an invalid date');
  if ('toJSON' in value && typeof value.toJSON === 'function') return;
  if (hidesContent(value))
    throw new TypeError(
      `JSON would lose the content of a ${value.constructor.name}, so use a transformer`,
    );
  for (const item of Array.isArray(value) ? value : Object.values(value)) refuseLoss(item);
}

/** Whether an object has data that is not in its properties. */
export function hidesContent(value: unknown): boolean {
  if (types.isMap(value) || types.isSet(value)) return value.size > 0;
  return types.isAnyArrayBuffer(value) || types.isRegExp(value) || types.isPromise(value);
}
