import type { PipeTransform } from '@nestjs/common';
import { z } from 'zod';
import { Problem } from '../problems/problem.js';

const MAX_ERRORS = 20;

/** A pipe that gives what the schema parses, or a 400 that names each field at fault. */
export function valid<T>(schema: z.ZodType<T>): PipeTransform<unknown, T> {
  return {
    transform(value, { type, data }): T {
      const result = schema.safeParse(type === 'body' ? (value ?? {}) : value);
      if (result.success) return result.data;
      const errors = result.error.issues.slice(0, MAX_ERRORS).map(({ path, message }) => ({
        field: z.core.toDotPath(path) || (data ?? type),
        detail: message,
      }));
      const detail = errors.map((error) => `${error.field}: ${error.detail}`).join('; ');
      throw new Problem(400, 'INVALID_REQUEST', detail, { errors });
    },
  };
}
