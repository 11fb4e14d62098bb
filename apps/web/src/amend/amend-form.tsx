import { useState, type ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { hasCode } from '../api/problem.js';
import { refreshData } from '../api/query-client.js';
import type { Order } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { useCommand } from '../api/use-command.js';
import { showData } from '../api/use-data.js';
import { draftsOf, faultOfAll, toRequest, type DraftLine } from '../lines/draft-line.js';
import { LineEditor } from '../lines/line-editor.js';
import type { OrderStart } from '../new-order/new-order-page.js';
import { Form, Submit } from '../ui/form.js';
import { LeaveGuard, PAST_GUARD } from '../ui/leave-guard.js';
import { ErrorNote, Note } from '../ui/note.js';
import { Card } from '../ui/page.js';
import { useReceipt } from '../ui/receipts.js';
import { Clashes } from './clashes.js';
import { merge, sameLines, withLine, type Clash } from './merge.js';
import { StaleNote } from './stale-note.js';

/** Edits the version that was opened. A newer one comes in only by a merge, which the user sees. */
export function AmendForm({ opened }: { opened: Order }): ReactNode {
  const [base, setBase] = useState(opened);
  const [lines, setLines] = useState<readonly DraftLine[]>(() => draftsOf(opened.lines));
  const [conflict, setConflict] = useState<{ seen: Order; clashes: readonly Clash[] }>();
  const [tried, setTried] = useState(false);
  const navigate = useNavigate();
  const showReceipt = useReceipt();
  const route = path`/orders/${base.id}`;

  const save = useCommand<Order>(
    ({ body, commit }) => {
      showData(route, body);
      showReceipt(`Order ${body.id} amended`, commit);
      void navigate(route, { replace: true, state: PAST_GUARD });
    },
    (error) => {
      const current = hasCode(error, 'STALE') && error.details.current;
      if (!current) return;
      const merged = merge(draftsOf(base.lines), lines, draftsOf(current.lines));
      setConflict({ seen: base, clashes: merged.clashes });
      setLines(merged.lines);
      setBase(current);
      refreshData();
      scrollTo({ top: 0 });
    },
  );
  const open = base.actions.includes('amend');
  const fault = faultOfAll(lines);
  const submit = (): void => {
    setTried(true);
    if (fault || !open) return;
    const body = { lines: lines.map(toRequest) };
    save.send({ method: 'PUT', route: `${route}/lines`, body, version: base.version });
  };
  const closed = (
    <p>It can no longer be amended. Your lines are below, and can start a new order.</p>
  );
  const restart: OrderStart = { ...PAST_GUARD, customerId: base.customerId, lines };

  return (
    <Form onSubmit={submit}>
      {conflict && (
        <StaleNote seen={conflict.seen} current={base}>
          {open ? (
            <p>
              Nothing was saved yet. Their changes and yours are joined below: check them, then save
              again.
            </p>
          ) : (
            closed
          )}
          <Clashes
            clashes={conflict.clashes}
            lines={lines}
            onChoose={(key, line) => setLines(withLine(lines, key, line))}
          />
        </StaleNote>
      )}
      {!conflict && !open && (
        <Note
          tone="info"
          title={
            base.origin === 'import' ? 'This order was imported' : `This order is ${base.status}`
          }
        >
          {closed}
        </Note>
      )}
      <Card
        title="Lines"
        aside={<small>Only the difference in stock is reserved or released</small>}
      >
        <LineEditor lines={lines} onChange={setLines} />
      </Card>
      {tried && fault && <Note tone="danger" title={fault} />}
      {!hasCode(save.error, 'STALE') && <ErrorNote error={save.error} />}
      <footer className="buttons">
        <a className="aside" href={`${route}/amend`} target="_blank" rel="noreferrer">
          Open in a second tab
        </a>
        <Link className="button" to={route} state={PAST_GUARD}>
          Discard
        </Link>
        {open ? (
          <Submit pending={save.pending}>Save changes</Submit>
        ) : (
          <Link className="button primary" to="/new-order" state={restart}>
            Start a new order
          </Link>
        )}
      </footer>
      {!sameLines(lines, draftsOf(base.lines)) && (
        <LeaveGuard loss="Your changes to the lines are not saved." />
      )}
    </Form>
  );
}
