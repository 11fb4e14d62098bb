import { inspect } from 'node:util';

/** A value, short enough for a message. */
export function show(value: unknown): string {
  return inspect(value, { breakLength: Infinity, depth: 2, maxStringLength: 80 });
}
