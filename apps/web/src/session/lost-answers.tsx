import { LoaderCircle } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { resumeDeliveries } from '../api/deliver.js';
import { forget, useDeliveries } from '../api/deliveries.js';
import { hasCode } from '../api/problem.js';
import { capitalised } from '../format/words.js';
import { Dialog } from '../ui/dialog.js';
import { ErrorNote } from '../ui/note.js';

/** Holds the page while an answer is lost, and gives the answers that have no form left to go to. */
export function LostAnswers(): ReactNode {
  useEffect(resumeDeliveries, []);
  const deliveries = useDeliveries();
  const lost = deliveries.find(({ state }) => state === 'lost');
  if (lost) {
    return (
      <Dialog key="lost" title="Finding out what happened">
        <p>
          The desk did not answer, so {lost.command.what} may or may not have been saved. This page
          will send it until the desk answers, and it will be saved only once.
        </p>
        <p className="muted waiting" role="status">
          <LoaderCircle className="spinner" /> Check your connection, and keep this tab open.
        </p>
      </Dialog>
    );
  }

  const answered = deliveries.find(({ state }) => state !== 'sent');
  if (!answered) return null;
  const { key, command, error = null } = answered;
  const failure = hasCode(error, 'OUTCOME_UNKNOWN') ? 'may have been' : 'was not';
  const close = (): void => forget(answered);
  return (
    <Dialog
      key={key}
      title={`${capitalised(command.what)} ${error ? failure : 'was'} saved`}
      onClose={close}
    >
      {error ? <ErrorNote error={error} /> : <p>There is no need to enter it again.</p>}
      <footer className="buttons">
        <button type="button" className="button primary" onClick={close}>
          Close
        </button>
      </footer>
    </Dialog>
  );
}
