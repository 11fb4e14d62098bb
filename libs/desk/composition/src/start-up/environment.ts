import { z } from 'zod';
import { SettingError } from './failures.js';

/** Reads the variables that `shape` names. One that is empty counts as unset. */
export function readEnvironment<Shape extends z.ZodRawShape>(
  env: NodeJS.ProcessEnv,
  shape: Shape,
): z.output<z.ZodObject<Shape>> {
  const given = Object.fromEntries(
    Object.keys(shape).map((name) => [name, env[name] || undefined]),
  );
  const result = z.object(shape).safeParse(given);
  if (result.success) return result.data;
  // Values are not repeated, since one may hold a password.
  const faults = result.error.issues.map(({ path, message }) => `${String(path[0])} ${message}.`);
  throw new SettingError([...new Set(faults)].join('\n'));
}

export function wholeNumber(min: number, max: number): z.ZodType<number> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z
    .string()
    .regex(/^\d+$/, error)
    .transform(Number)
    .pipe(z.number(error).min(min, error).max(max, error));
}

export const host = z.string().default('127.0.0.1');

export const onOrOff = z.stringbool({
  truthy: ['on'],
  falsy: ['off'],
  error: 'must be "on" or "off"',
});
