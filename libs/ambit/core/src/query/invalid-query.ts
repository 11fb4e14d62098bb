import { AmbitError } from '../base/ambit-error.js';
import type { EntityModel } from '../model/model.js';

export function invalidQuery(message: string, cause?: unknown): AmbitError {
  return new AmbitError('INVALID_QUERY', message, { cause });
}

/** A cursor usually comes from a client, so `issues` tells it from a fault in the query. */
export function invalidCursor(option: string, problem: string, cause?: unknown): AmbitError {
  const message = `\`${option}\` ${problem}`;
  return new AmbitError('INVALID_QUERY', message, { cause, issues: [{ path: [option], message }] });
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
