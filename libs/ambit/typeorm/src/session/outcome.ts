import { setTimeout as sleep } from 'node:timers/promises';
import type { Borrower, Lender } from '../connection/lender.js';
import type { Step } from '../connection/step.js';

const ATTEMPTS = 6;
const FIRST_WAIT = 50;

/** A transaction's id, and what tells whether the id still means that transaction. */
export type Receipt = readonly (string | null)[];

const RECEIPT = 'select pg_current_xact_id_if_assigned(), pg_postmaster_start_time(), now()';

// After a crash or a failover, an id that never reached the log can go to another transaction.
// Crash recovery resets the statistics.
const STATUS = `
  select pg_xact_status($1::xid8),
         pg_postmaster_start_time() = $2::timestamptz
           and coalesce(pg_stat_get_bgwriter_stat_reset_time() < $3::timestamptz, true)`;

/** Fetches the receipt, once the transaction has written or locked. */
export function receiptStep(keep: (receipt: Receipt) => void): Step {
  return {
    text: RECEIPT,
    reuse: true,
    take({ rows: [row] }) {
      if (row?.[0]) keep(row);
    },
  };
}

/** Asks the server, on another connection, how a transaction ended. */
export async function askOutcome(
  lender: Lender,
  borrower: Borrower,
  receipt: Receipt,
): Promise<'committed' | 'aborted' | undefined> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    if (attempt > 0) await sleep(FIRST_WAIT * 2 ** (attempt - 1));
    const started = performance.now();
    const connection = await lender.borrow(borrower).catch(() => undefined);
    if (!connection && performance.now() - started > FIRST_WAIT * 2 ** ATTEMPTS) break;
    const answer = await connection?.sendBriefly([{ text: STATUS, values: receipt }]);
    connection?.release();
    const [status, sameServer] = answer?.replies[0]?.rows[0] ?? [];
    if (status === 'aborted') return status;
    if (status === 'committed') return sameServer === 't' ? status : undefined;
  }
  return undefined;
}
