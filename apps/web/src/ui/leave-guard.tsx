import { useEffect, type ReactNode } from 'react';
import { useBlocker } from 'react-router';
import { Dialog } from './dialog.js';
import { usePending } from './form.js';

/** For `navigate`, once the work is saved or has been passed on. */
export const PAST_GUARD = { pastGuard: true };

/** While it is rendered, asks before the user leaves the page. `loss` says what they would lose. */
export function LeaveGuard({ loss }: { loss: string }): ReactNode {
  const blocker = useBlocker(
    ({ nextLocation, historyAction }) =>
      historyAction === 'POP' || !(nextLocation.state as typeof PAST_GUARD | null)?.pastGuard,
  );
  useEffect(() => {
    const ask = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', ask);
    return () => removeEventListener('beforeunload', ask);
  }, []);

  // Until the answer has come, nobody knows what would be lost.
  const pending = usePending();
  useEffect(() => {
    if (pending) blocker.reset?.();
  }, [pending, blocker]);

  if (blocker.state !== 'blocked' || pending) return null;
  return (
    <Dialog title="Leave this page?" onClose={blocker.reset}>
      <p>{loss}</p>
      <footer className="buttons">
        <button type="button" className="button" onClick={blocker.reset}>
          Stay
        </button>
        <button type="button" className="button destructive" onClick={blocker.proceed}>
          Leave
        </button>
      </footer>
    </Dialog>
  );
}
