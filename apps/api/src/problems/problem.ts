/** A failure with its HTTP answer. It is sent as RFC 9457 problem details. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    detail: string,
    readonly extensions: Readonly<Record<string, unknown>> = {},
  ) {
    super(detail);
  }
}

/** The result of a query, or a 404 that says what is missing. */
export function found<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Problem(404, 'NOT_FOUND', `There is no ${what}.`);
  return value;
}
