import { STATUS_CODES } from 'node:http';

/** A failure with its HTTP answer. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    detail: string,
    readonly extensions: Readonly<Record<string, unknown>> = {},
    options?: ErrorOptions,
  ) {
    super(detail, options);
  }

  /** Problem details, as RFC 9457 has them. */
  details(): object {
    const { status, code, message: detail, extensions } = this;
    return {
      type: 'about:blank',
      title: STATUS_CODES[status],
      status,
      code,
      detail,
      ...extensions,
    };
  }
}

/** A 400 that names each field at fault. */
export function invalidFields(errors: readonly { field: string; detail: string }[]): Problem {
  const detail = errors.map((error) => `${error.field}: ${error.detail}`).join('; ');
  return new Problem(400, 'INVALID_REQUEST', detail, { errors });
}

/** The result of a query, or a 404 that says what is missing. */
export function found<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Problem(404, 'NOT_FOUND', `There is no ${what}.`);
  return value;
}

/** Reads what a command has committed. "Try again" would now have the client do it twice. */
export async function readBack<T>(read: Promise<T | undefined>, what: string): Promise<T> {
  try {
    return found(await read, what);
  } catch (cause) {
    const detail = `The ${what} was saved, but could not be read back. Do not send it anew.`;
    throw new Problem(500, 'SAVED_BUT_UNREAD', detail, {}, { cause });
  }
}
