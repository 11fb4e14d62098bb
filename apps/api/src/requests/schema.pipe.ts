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
  const result = schema.safeParse(value, { error: inPlainWords });
  if (result.success) return result.data;
  const errors = result.error.issues.slice(0, MAX_ERRORS).map(({ path, message }) => ({
    field: z.core.toDotPath(path) || source,
    detail: message,
  }));
  throw invalidFields(errors);
}

// Forms show these to people. For any other issue, Zod's own words stand.
function inPlainWords(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'invalid_type' && issue.input === undefined) return 'Is required';
  if (issue.code === 'invalid_type' && issue.expected === 'int') return 'Must be a whole number';
  if (issue.code !== 'too_big' && issue.code !== 'too_small') return undefined;
  if (issue.inclusive === false) return undefined;
  const [side, bound] =
    issue.code === 'too_big' ? ['most', issue.maximum] : ['least', issue.minimum];
  const limit = `at ${side} ${bound.toLocaleString('en')}`;
  const plural = bound === 1 ? '' : 's';
  if (issue.origin === 'string') return `Must have ${limit} character${plural}`;
  return issue.origin === 'array' ? `Must have ${limit} item${plural}` : `Must be ${limit}`;
}
