import { isDeepStrictEqual } from 'node:util';
import { asJson, isObject, isPlain, messageOf } from '@ambit/core/internal';
import type { ValueTransformer } from 'typeorm';
import type { Revive } from './revive.js';

const INSTANT = /^\d{4}-\d\d-\d\dT/;

/**
 * Revives a value for a column with transformers. Nothing says what their values look like in JSON,
 * so it tries each likely reading, and takes one whose own JSON is what was given.
 */
export function reviveTransformed(
  given: unknown,
  current: unknown,
  transformers: readonly ValueTransformer[],
  revive: Revive,
): unknown {
  const to = (value: unknown): unknown =>
    revive(transformers.reduce((raw, transformer) => transformer.to(raw), value));
  const from = (raw: unknown): unknown =>
    transformers.reduceRight((value, transformer) => transformer.from(value), raw);
  if (given === null || (isObject(given) && !isPlain(given))) return (to(given), given);
  const readings = [(): unknown => from(to(given)), (): unknown => from(revive(given))];
  if (typeof given === 'string' && INSTANT.test(given))
    readings.push(() => from(to(new Date(given))));
  if (isObject(given)) {
    // JSON has lost the class, which the current value shows, or else any that the transformer makes.
    const raws = [...Object.values(given).slice(0, 3), given, '1'] as unknown[];
    const samples = [(): unknown => current, ...raws.map((raw) => () => from(revive(raw)))];
    const properties = Object.getOwnPropertyDescriptors(given);
    for (const sample of samples)
      readings.push(() =>
        from(to(Object.create(Object.getPrototypeOf(sample()) as object, properties))),
      );
  }
  let failure: unknown;
  let isOwnType = false;
  for (const reading of readings) {
    try {
      const value = reading();
      to(value);
      if (looksLike(value, given)) return value;
      isOwnType ||= reading === readings[0] && !isObject(given) && typeof value === typeof given;
    } catch (error) {
      failure ??= error;
    }
  }
  // The transformer rounds it, say, as it would after an assignment.
  if (isOwnType) return given;
  const reason = failure ? ` (${messageOf(failure)})` : '';
  throw new TypeError(`its transformer makes no such value of it${reason}`, { cause: failure });
}

function looksLike(value: unknown, given: unknown): boolean {
  const json = asJson(value);
  if (isObject(json) || isObject(given)) return isDeepStrictEqual(json, asJson(given));
  if (json == null) return false;
  const [a, b] = [json, given].map((each) => String(each as string)) as [string, string];
  if (a === b) return true;
  if (typeof value === 'string') return false;
  const unpadded = (text: string): string =>
    text.replace(/^(-?\d+)(?:\.0*|(\.\d*[1-9])0+)$/, '$1$2');
  return INSTANT.test(a) ? Date.parse(a) === Date.parse(b) : unpadded(a) === unpadded(b);
}
