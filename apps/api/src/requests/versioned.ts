import type { Response } from 'express';
import { AmbitError } from 'ambit-uow';
import { Problem, readBack } from '../problems/problem.js';

interface Versioned {
  readonly version: number;
}

/** Sends a record's version as its `ETag`. */
export function tagged<View extends Versioned>(response: Response, view: View): View {
  response.set('ETag', `"${view.version}"`);
  return view;
}

/**
 * Awaits a change, and answers with the record as it is then. If the change expected another
 * version, that is a 412 with the record in `current`. `what` is such as `order 10248`.
 */
export async function changed<View extends Versioned>(
  response: Response,
  what: string,
  change: Promise<unknown>,
  read: () => Promise<View | undefined>,
): Promise<View> {
  try {
    await change;
  } catch (error) {
    if (!(error instanceof AmbitError && error.reason === 'expected-version')) throw error;
    const subject = what.charAt(0).toUpperCase() + what.slice(1);
    const detail = `${subject} has changed since you loaded it. Nothing was saved.`;
    throw new Problem(412, 'STALE', detail, { current: await read() });
  }
  return tagged(response, await readBack(read(), what));
}
