import { useRef, useState, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { useNavigate } from 'react-router';
import { hasCode } from '../api/problem.js';
import { refreshData } from '../api/query-client.js';
import type { Order } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { useCommand } from '../api/use-command.js';
import { showData } from '../api/use-data.js';
import { afterRefusal, faultOfAll, toRequest, type DraftLine } from '../lines/draft-line.js';
import { LineEditor } from '../lines/line-editor.js';
import { Form, Submit } from '../ui/form.js';
import { LeaveGuard, PAST_GUARD } from '../ui/leave-guard.js';
import { ErrorNote, Note } from '../ui/note.js';
import { Card } from '../ui/page.js';
import { useReceipt } from '../ui/receipts.js';
import { buyerRequest, customerOf, type Buyer } from './buyer.js';
import { CustomerStep } from './customer-step.js';
import { ReviewStep } from './review-step.js';
import { Steps } from './steps.js';
import { useTerms } from './use-terms.js';

const TITLES = ['Who is it for?', 'What do they want?', 'Check the order'] as const;
const LAST = TITLES.length - 1;

export function Wizard({
  start,
}: {
  start: { buyer: Buyer; lines: readonly DraftLine[] };
}): ReactNode {
  const [step, setStep] = useState(start.buyer.existing ? 1 : 0);
  const [buyer, setBuyer] = useState(start.buyer);
  const [lines, setLines] = useState(start.lines);
  const [tried, setTried] = useState(false);
  const panel = useRef<HTMLDivElement>(null);
  const navigate = useNavigate();
  const showReceipt = useReceipt();

  const place = useCommand<Order>(
    ({ body, commit }) => {
      const route = path`/orders/${body.id}`;
      showData(route, body);
      showReceipt(`Order ${body.id} placed`, commit);
      void navigate(route, { replace: true, state: PAST_GUARD });
    },
    (error) => {
      setLines((typed) => afterRefusal(typed, error));
      if (hasCode(error, 'TAX_CHANGED')) refreshData();
    },
  );
  // It is asked for a step ahead, so that Review opens with it.
  const terms = useTerms(buyer, step > 0);
  const taxRate = terms.tax.data?.taxRate;
  const fault = [
    !customerOf(buyer) && 'Choose a customer.',
    faultOfAll(lines),
    faultOfAll(lines) ?? (taxRate === undefined && 'The tax is not known yet.'),
  ][step];

  const goTo = (next: number): void => {
    place.reset();
    setTried(false);
    flushSync(() => setStep(next));
    panel.current?.focus();
  };
  const submit = (): void => {
    if (fault) setTried(true);
    else if (step < LAST) goTo(step + 1);
    else
      place.send({
        route: '/orders',
        body: { ...buyerRequest(buyer), lines: lines.map(toRequest), expectedTaxRate: taxRate },
        what: `the order for ${customerOf(buyer)?.name}`,
      });
  };

  return (
    <Form onSubmit={submit} pending={place.pending}>
      <Steps current={step} />
      <div ref={panel} tabIndex={-1}>
        <Card title={TITLES[step] ?? ''}>
          {step === 0 && <CustomerStep buyer={buyer} onChange={setBuyer} />}
          {step === 1 && <LineEditor lines={lines} onChange={setLines} />}
          {step === LAST && <ReviewStep buyer={buyer} terms={terms} lines={lines} />}
        </Card>
      </div>
      {tried && fault && <Note tone="danger" title={fault} />}
      <Failure error={place.error} newCustomer={buyer.isNew} />
      <footer className="buttons">
        {step > 0 && (
          <button type="button" className="button" onClick={() => goTo(step - 1)}>
            Back
          </button>
        )}
        <Submit key={step}>{step === LAST ? 'Place order' : 'Continue'}</Submit>
      </footer>
      {(lines.length > 0 || Object.values(buyer.details).some(Boolean)) && (
        <LeaveGuard
          loss={
            hasCode(place.error, 'OUTCOME_UNKNOWN')
              ? 'What you typed will be lost.'
              : 'This order has not been placed, and what you typed will be lost.'
          }
        />
      )}
    </Form>
  );
}

function Failure({ error, newCustomer }: { error: Error | null; newCustomer: boolean }): ReactNode {
  if (hasCode(error, 'OUTCOME_UNKNOWN'))
    return <ErrorNote error={error} title="The order may have been placed" />;
  return (
    <ErrorNote error={error} title="Nothing was saved">
      <p>
        No stock was reserved{newCustomer && ', and the new customer was not added'}. What you typed
        is still here.
      </p>
    </ErrorNote>
  );
}
