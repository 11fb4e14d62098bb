import type { Json } from './encode.js';

type Fields = Record<string, Json>;

/** The reverse of `encode`. */
export function decode(json: Json): unknown {
  if (typeof json !== 'object' || json === null) return json;
  if (Array.isArray(json)) return json.map(decode);
  const { $: kind, value } = json;
  switch (kind) {
    case 'undefined':
      return undefined;
    case 'number':
      return Number(value);
    case 'bigint':
      return BigInt(value as string);
    case 'date':
      return new Date((value as string | null) ?? NaN);
    case 'bytes':
      return Buffer.from(value as string, 'base64');
    case 'map':
      return new Map(decode(value as Json) as [unknown, unknown][]);
    case 'set':
      return new Set(decode(value as Json) as unknown[]);
    default:
      return decodeFields(kind === 'object' ? (value as Fields) : json);
  }
}

function decodeFields(fields: Fields): object {
  return Object.fromEntries(Object.entries(fields).map(([key, item]) => [key, decode(item)]));
}
