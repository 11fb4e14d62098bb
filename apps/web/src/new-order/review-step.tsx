import type { ReactNode } from 'react';
import { path } from '../api/urls.js';
import { CustomerFacts } from '../customers/customer-facts.js';
import { counted } from '../format/numbers.js';
import { listed } from '../format/words.js';
import { discountOf, quantityOf, totalOf, type DraftLine } from '../lines/draft-line.js';
import { LinesTable, type ShownLine } from '../lines/lines-table.js';
import { Totals } from '../lines/totals.js';
import { Note } from '../ui/note.js';
import { Loaded } from '../ui/states.js';
import type { Buyer } from './buyer.js';
import type { Terms } from './use-terms.js';

interface Props {
  readonly buyer: Buyer;
  readonly terms: Terms;
  readonly lines: readonly DraftLine[];
}

export function ReviewStep({ buyer, terms: { customer, tax }, lines }: Props): ReactNode {
  const writes = [
    ...(buyer.isNew ? ['the new customer'] : []),
    'the order',
    `the stock of ${counted(lines.length, 'product')}`,
  ];
  return (
    <div className="stack">
      <div className="chosen">{customer && <CustomerFacts customer={customer} />}</div>
      <div>
        <LinesTable lines={lines.map(shown)} />
        <Loaded query={tax}>
          {(known) => <Totals {...known} total={totalOf(lines) ?? '0'} />}
        </Loaded>
        {tax.data?.taxWarning && !buyer.isNew && buyer.existing && (
          <p className="tax-warning">
            <a href={path`/customers/${buyer.existing.id}`} target="_blank" rel="noreferrer">
              Correct the customer in another tab
            </a>
          </p>
        )}
      </div>
      <Note tone="info">
        <p>One commit will save {listed(writes)}. If any part is refused, none of it is saved.</p>
      </Note>
    </div>
  );
}

function shown(line: DraftLine): ShownLine {
  return {
    productId: line.productId,
    description: line.name,
    unitPrice: line.unitPrice,
    quantity: quantityOf(line) ?? 0,
    discount: discountOf(line) ?? '0',
    total: totalOf([line]) ?? '0',
  };
}
