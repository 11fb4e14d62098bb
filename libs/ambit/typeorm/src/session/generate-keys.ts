import { randomUUID } from 'node:crypto';
import { at, type KeyRequest } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { Step } from '../connection/step.js';
import type { Backend } from './backend.js';
import { explainMappedError } from '../schema/translate-error.js';

const RANDOM_UUID = /^(\w+\.)?(gen_random_uuid|uuid_generate_v4|uuidv4)\(\)$/;

/** Fills `keys` from the column's generator: at once, or through the step that it gives. */
export function keySteps(
  { model, field, count }: KeyRequest,
  { schema, keyBlocks }: Backend,
  keys: string[],
): Step[] {
  const column = at(schema.of(model).columns, field);
  const { generator } = column;
  if (generator === undefined) {
    throw new AmbitError(
      'INVALID_ID',
      `${model.name}.${at(model.fields, field).name} has no value, and its column has no generator. Assign it, or give the column a default.`,
      { aggregate: model.name },
    );
  }
  if (RANDOM_UUID.test(generator)) {
    while (keys.length < count) keys.push(randomUUID());
    return [];
  }
  const spares = keyBlocks?.sparesOf(column);
  for (const key of spares?.splice(0, count) ?? []) keys.push(key);
  const lacking = count - keys.length;
  if (lacking === 0) return [];
  const wanted = spares && keyBlocks ? Math.max(lacking, keyBlocks.size) : lacking;
  return [
    {
      text: `select (${generator})::text from generate_series(1, $1::int4)`,
      values: [String(wanted)],
      reuse: true,
      take: ({ rows }) =>
        rows.forEach(([key], n) => (n < lacking ? keys : spares)?.push(key as string)),
      explain: (error) => explainMappedError(error, model.name, schema),
    },
  ];
}
