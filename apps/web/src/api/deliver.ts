import { restoreDeliveries, track, type Delivery } from './deliveries.js';
import { hasCode, isRefusal, Problem } from './problem.js';
import { recheckSession, refreshData } from './query-client.js';
import { get, send, type Answer } from './request.js';
import type { User } from './shapes.js';
import { apiUrl } from './urls.js';

const PAUSE_MS = 2_000;
// The desk keeps a key for 24 hours. After that, a repeat would take effect again.
const KEY_LIFE_MS = 23 * 3_600_000;

/** Sends a command, and settles only when what became of it is known, or cannot be known. */
export async function deliver<Body>(delivery: Delivery): Promise<Answer<Body>> {
  track(delivery);
  try {
    return await send<Body>(delivery.command, delivery.key);
  } catch (error) {
    if (isRefusal(error) || hasCode(error, 'UNAVAILABLE')) throw error;
    return findOut(delivery);
  }
}

/** Finds out what became of the commands that a reload left with no answer. */
export function resumeDeliveries(): void {
  for (const delivery of restoreDeliveries()) {
    findOut(delivery)
      .then(() => track({ ...delivery, state: 'saved' }))
      .catch((error: Error) => track({ ...delivery, state: 'failed', error }))
      .finally(refreshData);
  }
}

// It repeats the command with its key. To look the key up would not do: the first request may
// still be on its way, and arrive after the answer "no such key".
async function findOut<Body>(delivery: Delivery): Promise<Answer<Body>> {
  for (;;) {
    try {
      await checkKey(delivery);
      return await send<Body>(delivery.command, delivery.key);
    } catch (error) {
      recheckSession(error);
      if (hasCode(error, 'FORBIDDEN')) throw unknownOutcome('your role has changed');
      if (isFinal(error)) throw error;
      track({ ...delivery, state: 'lost' });
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    }
  }
}

async function checkKey({ userId, sentAt }: Delivery): Promise<void> {
  if (Date.now() - sentAt > KEY_LIFE_MS) throw unknownOutcome('it was sent too long ago');
  const { user } = await get<{ user: User }>(apiUrl('/session')).catch((error: unknown) => {
    throw hasCode(error, 'UNAUTHENTICATED') ? error : Problem.unreachable();
  });
  // Each user has keys of their own.
  if (user.id !== userId) throw unknownOutcome('another user has signed in');
}

// When a command fails, the desk looks for its key. So its failure shows that the first failed too.
function isFinal(error: unknown): boolean {
  if (hasCode(error, 'UNAUTHENTICATED') || hasCode(error, 'UNKNOWN')) return false;
  return isRefusal(error) || hasCode(error, 'INTERNAL') || hasCode(error, 'OUTCOME_UNKNOWN');
}

function unknownOutcome(reason: string): Problem {
  const detail = `The desk cannot tell whether this was saved, since ${reason}. Look for it before you try again.`;
  return new Problem({ status: 0, code: 'OUTCOME_UNKNOWN', detail });
}
