import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { ApiHeader, type ApiHeaderOptions } from '@nestjs/swagger';
import type { Request } from 'express';
import { z } from 'zod';
import { Problem } from '../problems/problem.js';
import { text } from './fields.js';
import { parse } from './schema.pipe.js';

// A proxy that compresses an answer marks its ETag as weak. The version still names one state.
const entityTag = z
  .string()
  .regex(/^(\*|(W\/)?"\d{1,9}")$/, 'Must be one ETag with its quotes, such as "3", or *')
  .transform((tag) => (tag === '*' ? undefined : Number(tag.replace(/\D/g, ''))));

/** The caller's `Idempotency-Key`, if any. */
export function IdempotencyKey(): ParameterDecorator {
  const description = 'Makes the change take effect once, however often it is sent';
  return header({ name: 'Idempotency-Key', description }, (key) =>
    parse(text(200).optional(), key, 'Idempotency-Key'),
  );
}

/** The version in `If-Match`, if any. */
export function ExpectedVersion({ required } = { required: false }): ParameterDecorator {
  const description = 'The version that you last saw, in quotes, as in its ETag';
  return header({ name: 'If-Match', description, required }, (tag) => {
    if (required && tag === undefined) {
      const detail = "Send the record's ETag in If-Match, so that nobody's edit is overwritten.";
      throw new Problem(428, 'IF_MATCH_REQUIRED', detail);
    }
    return parse(entityTag.optional(), tag, 'If-Match');
  });
}

function header(
  options: ApiHeaderOptions & { name: string },
  read: (value: string | undefined) => unknown,
): ParameterDecorator {
  const describe: ParameterDecorator = (target, method = '') =>
    ApiHeader(options)(target, method, Object.getOwnPropertyDescriptor(target, method) ?? {});
  return createParamDecorator(
    (_data: unknown, context: ExecutionContext) =>
      read(context.switchToHttp().getRequest<Request>().get(options.name)),
    [describe],
  )();
}
