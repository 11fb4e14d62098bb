export interface ProblemDetails {
  readonly status: number;
  readonly code: string;
  readonly detail: string;
  readonly errors?: readonly { readonly field: string; readonly detail: string }[];
  /** With `STALE`: the record as it is now. */
  readonly current?: unknown;
  /** With `OUT_OF_STOCK`: how many the order can have of each product that is short. */
  readonly shortages?: readonly { readonly productId: string; readonly available: number }[];
  /** With `PRICE_CHANGED`. */
  readonly prices?: readonly { readonly productId: string; readonly unitPrice: string }[];
}

const SESSION_ENDED = 'Your session had ended. Once you are signed in, try again.';

/** A refusal or failure of the API. Its status is 0 if no answer came. */
export class Problem extends Error {
  constructor(readonly details: ProblemDetails) {
    super(details.detail);
  }

  static unreachable(): Problem {
    const detail = 'The desk did not answer. Check your connection, then try again.';
    return new Problem({ status: 0, code: 'UNREACHABLE', detail });
  }

  static read(status: number, body: string): Problem {
    const detail = `The desk answered with an error (${status}). Try again.`;
    const fallback = { status, code: 'UNKNOWN', detail };
    try {
      const details = { ...fallback, ...(JSON.parse(body) as Partial<ProblemDetails>) };
      // The API's own advice is for programs.
      if (details.code === 'UNAUTHENTICATED') details.detail = SESSION_ENDED;
      return new Problem(details);
    } catch {
      // A proxy in front of the desk answers in HTML.
      return new Problem(fallback);
    }
  }
}

export function hasCode(error: unknown, code: string): error is Problem {
  return error instanceof Problem && error.details.code === code;
}

/** Whether the API understood the request and said no. Nothing was written, and a repeat is futile. */
export function isRefusal(error: unknown): boolean {
  return error instanceof Problem && error.details.status >= 400 && error.details.status < 500;
}
