import { Injectable, type ArgumentMetadata, type PipeTransform } from '@nestjs/common';
import { z } from 'zod';
import { invalidFields } from '../problems/problem.js';

const MAX_ERRORS = 20;

/** Applies the `schema` of a route's parameter. An absent body counts as an empty one. */
@Injectable()
export class SchemaPipe implements PipeTransform {
  transform(value: unknown, { schema, type, data }: ArgumentMetadata): unknown {
    if (!(schema instanceof z.ZodType)) return value;
    return parse(schema, type === 'body' ? (value ?? {}) : value, data ?? type);
  }
}

/** What the schema makes of a value, or a 400 that names each field at fault. */
export function parse<T>(schema: z.ZodType<T>, value: unknown, source: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const errors = result.error.issues.slice(0, MAX_ERRORS).map(({ path, message }) => ({
    field: z.core.toDotPath(path) || source,
    detail: message,
  }));
  throw invalidFields(errors);
}
