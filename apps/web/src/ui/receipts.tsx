import { CircleCheck, X } from 'lucide-react';
import { createContext, use, useCallback, useEffect, useState, type ReactNode } from 'react';
import { useLocation, useNavigationType } from 'react-router';
import type { Commit } from '../api/shapes.js';
import { counted } from '../format/numbers.js';
import { listed, toWords } from '../format/words.js';
import { useInspector } from '../session/use-inspector.js';

type ShowReceipt = (title: string, commit?: Commit) => void;

const ReceiptContext = createContext<ShowReceipt>(() => undefined);

/** Gives the function that tells the user what was saved. */
export function useReceipt(): ShowReceipt {
  return use(ReceiptContext);
}

export function Receipts({ children }: { children: ReactNode }): ReactNode {
  const [receipt, setReceipt] = useState<{ key: number; title: string; commit?: Commit }>();
  const show = useCallback<ShowReceipt>(
    (title, commit) => setReceipt((last) => ({ key: (last?.key ?? 0) + 1, title, commit })),
    [],
  );
  const dismiss = (): void => setReceipt(undefined);

  // It outlasts the redirect after its command, but must not cover the buttons of a later page.
  const { pathname } = useLocation();
  const redirected = useNavigationType() === 'REPLACE';
  useEffect(() => {
    if (!redirected) setReceipt(undefined);
  }, [pathname, redirected]);

  return (
    <ReceiptContext value={show}>
      {children}
      <div role="status" aria-label="Receipt">
        {receipt && (
          <div key={receipt.key} className="receipt" onAnimationEnd={dismiss}>
            <CircleCheck />
            <div>
              <strong>{receipt.title}</strong>
              {receipt.commit && <CommitSummary commit={receipt.commit} />}
            </div>
            <button type="button" className="icon-button" aria-label="Dismiss" onClick={dismiss}>
              <X />
            </button>
          </div>
        )}
      </div>
    </ReceiptContext>
  );
}

function CommitSummary({ commit }: { commit: Commit }): ReactNode {
  const inspector = useInspector();
  const rows = Object.entries(commit.rows).map(([type, count]) => counted(count, toWords(type)));
  return (
    <>
      <p>
        One commit wrote {listed(rows)}. With its loads, that took{' '}
        {counted(commit.roundTrips, 'round trip')} to the database
        {commit.attempts > 1 && `, on attempt ${commit.attempts}`}.
      </p>
      {inspector && (
        <a href={`/inspector#${commit.operation}`} target="_blank" rel="noreferrer">
          See it in the inspector
        </a>
      )}
    </>
  );
}
