import { types } from 'node:util';
import { isPlain } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

const MAX_DEPTH = 100;

/** What to do with an instance of a class, which cannot come back as one. */
export type Instances = 'refuse' | 'flatten';

/** Turns a value into JSON that `decode` turns back, with a tag `$` on what JSON lacks. */
export function encode(value: unknown, path: string, instances: Instances, depth = 0): Json {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (value === undefined) return { $: 'undefined' };
  if (typeof value === 'number') return Number.isFinite(value) ? value : tag('number', `${value}`);
  if (typeof value === 'bigint') return tag('bigint', `${value}`);
  if (typeof value !== 'object') throw unstorable(path, `is a ${typeof value}`);
  if (depth > MAX_DEPTH) {
    throw unstorable(`${path.slice(0, 60)}…`, `is circular, or over ${MAX_DEPTH} levels deep`);
  }
  const inner = (item: unknown, step: string): Json =>
    encode(item, path + step, instances, depth + 1);
  const list = (items: Iterable<unknown>): Json[] =>
    Array.from(items, (item, index) => inner(item, `[${index}]`));

  if (Array.isArray(value)) return list(value);
  if (types.isDate(value)) return tag('date', value.toJSON());
  if (types.isUint8Array(value)) return tag('bytes', Buffer.from(value).toString('base64'));
  if (types.isMap(value)) return tag('map', list(value));
  if (types.isSet(value)) return tag('set', list(value));
  if (!isPlain(value)) {
    const problem = `is an instance of ${value.constructor?.name}`;
    if (instances === 'refuse') throw unstorable(path, problem);
    if (hasToJson(value)) return inner(value.toJSON(), '');
    if (depth > 0 && Object.keys(value).length === 0) {
      throw unstorable(path, `${problem} that has neither \`toJSON\` nor public fields`);
    }
  }
  const fields = Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, inner(item, `.${key}`)]),
  );
  return Object.hasOwn(fields, '$') ? tag('object', fields) : fields;
}

export function hasToJson(value: object): value is { toJSON(): unknown } {
  return 'toJSON' in value && typeof value.toJSON === 'function';
}

function tag(kind: string, value: Json): Json {
  return { $: kind, value };
}

function unstorable(path: string, problem: string): AmbitError {
  return new AmbitError(
    'INVALID_VALUE',
    `${path} ${problem}, so it cannot be stored and read back. Use plain data: what JSON has, ` +
      'and Date, bigint, Map, Set and Buffer.',
  );
}
