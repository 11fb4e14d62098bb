import type { ReactNode } from 'react';
import { CustomerFacts } from '../customers/customer-facts.js';
import { counted } from '../format/numbers.js';
import { listed } from '../format/words.js';
import { discountOf, quantityOf, totalOf, type DraftLine } from '../lines/draft-line.js';
import { LinesTable, type ShownLine } from '../lines/lines-table.js';
import { Amount } from '../ui/amount.js';
import { Facts } from '../ui/facts.js';
import { Note } from '../ui/note.js';
import { customerOf, type Buyer } from './buyer.js';

export function ReviewStep({
  buyer,
  lines,
}: {
  buyer: Buyer;
  lines: readonly DraftLine[];
}): ReactNode {
  const customer = customerOf(buyer);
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
        <Facts
          look="totals"
          values={{ 'Total before tax': <Amount value={totalOf(lines) ?? '0'} /> }}
        />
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
