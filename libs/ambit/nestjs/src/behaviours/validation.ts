import { AmbitError } from 'ambit-uow';
import type { Middleware } from '../dispatch/middleware.js';

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

interface Verdict {
  readonly value?: unknown;
  readonly issues?: readonly Issue[] | undefined;
}

/** The part of a Standard Schema that the pipeline calls. */
export interface Schema {
  readonly '~standard': { validate(value: unknown): Verdict | Promise<Verdict> };
}

const ISSUES_SHOWN = 5;

export function validation(name: string, schema: Schema): Middleware {
  return (next) => async (message, scoped) => {
    const { issues } = await schema['~standard'].validate(message);
    if (issues) throw invalidMessage(name, issues);
    return next(message, scoped);
  };
}

function invalidMessage(name: string, found: readonly Issue[]): AmbitError {
  const issues = Array.from(found, ({ message, path = [] }) => ({
    message,
    path: Array.from(path, (step) => (typeof step === 'object' ? step.key : step)),
  }));
  const shown = issues
    .slice(0, ISSUES_SHOWN)
    .map(({ path, message }) =>
      path.length ? `${path.map(String).join('.')}: ${message}` : message,
    );
  if (issues.length > ISSUES_SHOWN) shown.push(`and ${issues.length - ISSUES_SHOWN} more`);
  return new AmbitError('INVALID_MESSAGE', `${name} is not valid: ${shown.join('; ')}`, { issues });
}
