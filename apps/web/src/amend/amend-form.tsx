import { useState, type ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import type { Order } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { showData } from '../api/use-data.js';
import { useEdit } from '../api/use-edit.js';
import {
  afterRefusal,
  draftsOf,
  faultOfAll,
  toRequest,
  type DraftLine,
} from '../lines/draft-line.js';
import { LineEditor } from '../lines/line-editor.js';
import type { OrderStart } from '../new-order/new-order-page.js';
import { Form, Submit } from '../ui/form.js';
import { LeaveGuard, PAST_GUARD } from '../ui/leave-guard.js';
import { ErrorNote, Note } from '../ui/note.js';
import { Card } from '../ui/page.js';
import { useReceipt } from '../ui/receipts.js';
import { Clashes } from './clashes.js';
import { differences } from './differences.js';
import { merge, sameLines, withLine, type Clash } from './merge.js';
import { StaleNote } from './stale-note.js';

/** Edits the version that was opened. A newer one comes in only by a merge, which the user sees. */
export function AmendForm({ opened }: { opened: Order }): ReactNode {
  const [lines, setLines] = useState<readonly DraftLine[]>(() => draftsOf(opened.lines));
  const [clashes, setClashes] = useState<readonly Clash[]>([]);
  const [tried, setTried] = useState(false);
  const navigate = useNavigate();
  const showReceipt = useReceipt();
  const route = path`/orders/${opened.id}`;

  const save = useEdit(opened, {
    differences,
    onDone: ({ body, commit }) => {
      showData(route, body);
      showReceipt(`Order ${body.id} amended`, commit);
      void navigate(route, { replace: true, state: PAST_GUARD });
    },
    onStale: (seen, current) => {
      const merged = merge(draftsOf(seen.lines), lines, draftsOf(current.lines));
      setClashes(merged.clashes);
      setLines(merged.lines);
    },
    onFailure: (error) => setLines((typed) => afterRefusal(typed, error)),
  });
  const { base } = save;
  const open = base.actions.includes('amend');
  const fault = faultOfAll(lines);
  const unchanged = sameLines(lines, draftsOf(base.lines));
  const submit = (): void => {
    setTried(true);
    if (fault || !open) return;
    if (unchanged) {
      showReceipt('There was nothing to save');
      return void navigate(route, { replace: true });
    }
    const body = { lines: lines.map(toRequest) };
    save.send({
      method: 'PUT',
      route: `${route}/lines`,
      body,
      what: `the change to order ${base.id}`,
    });
  };
  const closed = (
    <p>It can no longer be amended. Your lines are below, and can start a new order.</p>
  );
  const restart: OrderStart = { ...PAST_GUARD, customerId: base.customerId, lines };

  return (
    <Form onSubmit={submit} pending={save.pending}>
      <StaleNote editor={save}>
        {open ? (
          <p>
            Nothing was saved yet. Their changes and yours are joined below: check them, then save
            again.
          </p>
        ) : (
          closed
        )}
        <Clashes
          clashes={clashes}
          lines={lines}
          onChoose={(key, line) => setLines(withLine(lines, key, line))}
        />
      </StaleNote>
      {!save.theirChanges && !open && (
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
        <LineEditor lines={lines} saved={base.lines} onChange={setLines} />
      </Card>
      {tried && fault && <Note tone="danger" title={fault} />}
      <ErrorNote error={save.error} />
      <footer className="buttons">
        <a className="aside" href={`${route}/amend`} target="_blank" rel="noreferrer">
          Open in a second tab
        </a>
        <Link className="button" to={route} state={PAST_GUARD}>
          Discard
        </Link>
        {open ? (
          <Submit>Save changes</Submit>
        ) : (
          <Link className="button primary" to="/new-order" state={restart}>
            Start a new order
          </Link>
        )}
      </footer>
      {!unchanged && <LeaveGuard loss="Your changes to the lines are not saved." />}
    </Form>
  );
}
