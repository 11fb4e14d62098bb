import type { Reply, Step } from '../connection/step.js';
import type { Backend } from './backend.js';
import { translateError } from '../schema/translate-error.js';

/** Sends statements on a connection of their own, outside every scope. */
export async function sendAlone(
  { lender, schema }: Pick<Backend, 'lender' | 'schema'>,
  steps: readonly Step[],
  tenant?: string,
): Promise<readonly Reply[]> {
  const connection = await lender.borrow({ tenant: () => tenant });
  const { replies, error } = await connection.send(steps);
  connection.release();
  if (error) throw translateError(error, schema);
  replies.forEach((reply, index) => steps[index]?.take?.(reply));
  return replies;
}
