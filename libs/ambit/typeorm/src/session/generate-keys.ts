import { randomUUID } from 'node:crypto';
import { at, type KeyRequest } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { Step } from '../connection/step.js';
import type { Schema } from '../schema/schema.js';
import { explainMappedError } from './translate-error.js';

const RANDOM_UUID = /^(\w+\.)?(gen_random_uuid|uuid_generate_v4|uuidv4)\(\)$/;

/** Fills `keys` from the column's generator: at once, or through the step that it gives. */
export function keySteps(
  { model, field, count }: KeyRequest,
  schema: Schema,
  keys: string[],
): Step[] {
  const { generator } = at(schema.of(model).columns, field);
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
  return [
    {
      text: `select (${generator})::text from generate_series(1, $1::int4)`,
      values: [String(count)],
      reuse: true,
      take: ({ rows }) => rows.forEach(([key]) => keys.push(key as string)),
      explain: (error) => explainMappedError(error, model.name, schema),
    },
  ];
}
