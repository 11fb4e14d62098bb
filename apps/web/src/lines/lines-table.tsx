import type { ReactNode } from 'react';
import type { OrderLine } from '../api/shapes.js';
import { formatAmount, formatCount, toPercent } from '../format/numbers.js';
import { Amount } from '../ui/amount.js';
import { Table, type Column } from '../ui/table.js';

export type ShownLine = Omit<OrderLine, 'position'>;

const discountText = (line: ShownLine): string => `${toPercent(line.discount)}%`;
const hasDiscount = (line: ShownLine): boolean => toPercent(line.discount) !== '0';

const COLUMNS: Column<ShownLine>[] = [
  {
    title: 'Product',
    cell: (line) => (
      <>
        {line.description ?? line.productId}
        <small className="narrow-only">
          {formatCount(line.quantity)} × {formatAmount(line.unitPrice)}
          {hasDiscount(line) && `, less ${discountText(line)}`}
        </small>
      </>
    ),
  },
  {
    title: 'Price',
    kind: 'number',
    wideOnly: true,
    cell: (line) => <Amount value={line.unitPrice} />,
  },
  { title: 'Quantity', kind: 'number', wideOnly: true, cell: (line) => formatCount(line.quantity) },
  {
    title: 'Discount',
    kind: 'number',
    wideOnly: true,
    cell: (line) => (hasDiscount(line) ? discountText(line) : '–'),
  },
  { title: 'Line total', kind: 'number', cell: (line) => <Amount value={line.total} /> },
];

export function LinesTable({ lines }: { lines: readonly ShownLine[] }): ReactNode {
  return <Table label="Lines" columns={COLUMNS} rows={lines} keyOf={(_, index) => index} />;
}
