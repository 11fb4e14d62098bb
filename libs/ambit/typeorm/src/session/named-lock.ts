import { createHash } from 'node:crypto';
import { claimsOf, lockTimedOut, type NamedLock } from '@ambit/core/internal';
import type { Step } from '../connection/step.js';

/** Takes advisory locks that end with the transaction, and so never outlive a pooler's loan. */
export function lockSteps(lock: NamedLock): Step[] {
  return claimsOf(lock).map(({ resource, isShared }) => ({
    text: `select pg_advisory_xact_lock${isShared ? '_shared' : ''}($1::int8)`,
    values: [createHash('sha256').update(resource).digest().readBigInt64BE().toString()],
    reuse: true,
    explain: (error) => (error.code === '55P03' ? lockTimedOut(lock, error) : undefined),
  }));
}
