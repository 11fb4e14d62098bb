import { AmbitError } from '../base/ambit-error.js';
import type { EntityModel } from '../model/model.js';

export function invalidQuery(message: string, cause?: unknown): AmbitError {
  return new AmbitError('INVALID_QUERY', message, { cause });
}

export function unknownField(model: EntityModel, path: string): AmbitError {
  const names = model.fields.filter(({ virtual }) => !virtual).map(({ name }) => name);
  const inside = names.filter((name) => name.startsWith(`${path}.`));
  return invalidQuery(
    inside.length > 0
      ? `${model.name}.${path} is an embedded value. Name one of its fields: ${inside.join(', ')}.`
      : `${model.name} has no mapped field ${JSON.stringify(path.slice(0, 80))}. It has: ${names.join(', ')}.`,
  );
}
