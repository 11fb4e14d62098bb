import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { OrderLine, Product } from '../api/shapes.js';
import { formatAmount, formatCount } from '../format/numbers.js';
import { Amount } from '../ui/amount.js';
import { Facts } from '../ui/facts.js';
import { Picker } from '../ui/picker.js';
import { draftFor, totalOf, type DraftLine } from './draft-line.js';
import { LineRow } from './line-row.js';

interface Props {
  readonly lines: readonly DraftLine[];
  /** The lines that the order has now, if it has been placed. */
  readonly saved?: readonly OrderLine[];
  readonly onChange: (lines: readonly DraftLine[]) => void;
}

export function LineEditor({ lines, saved, onChange }: Props): ReactNode {
  const root = useRef<HTMLDivElement>(null);
  const [focus, setFocus] = useState<{ row: number; typing?: boolean }>();
  useEffect(() => {
    // Past the last line is the picker.
    const rows = root.current?.querySelectorAll('.line, .picker');
    const input = focus && rows?.[focus.row]?.querySelector('input');
    input?.focus();
    // The focus selects the quantity, and the next digit would replace those typed so far.
    if (focus?.typing) input?.setSelectionRange(input.value.length, input.value.length);
  }, [focus]);

  const add = (product: Product, quantity: string): void => {
    const present = lines.findIndex((line) => line.productId === product.id);
    const row = present < 0 ? lines.length : present;
    const line = lines[row] ?? draftFor(product, saved);
    onChange(lines.toSpliced(row, 1, quantity ? { ...line, quantity } : line));
    setFocus({ row, typing: quantity !== '' });
  };
  const remove = (row: number): void => {
    onChange(lines.toSpliced(row, 1));
    setFocus({ row });
  };
  const total = totalOf(lines);

  return (
    <div className="stack" ref={root}>
      <ul className="lines" aria-label="Lines" hidden={lines.length === 0}>
        {lines.map((line, row) => (
          <LineRow
            key={line.key}
            line={line}
            onChange={(changed) => onChange(lines.with(row, changed))}
            onRemove={() => remove(row)}
          />
        ))}
      </ul>
      <Picker
        label="Add a product"
        placeholder="Search by name or code"
        route="/products"
        describe={describe}
        onPick={add}
      />
      <Facts look="totals" values={{ Total: total ? <Amount value={total} /> : '–' }} />
    </div>
  );
}

function describe({ id, unitPrice, stock, discontinued }: Product): string {
  const supply = stock > 0 ? `${formatCount(stock)} in stock` : 'out of stock';
  return `${id} · ${formatAmount(unitPrice)} · ${supply}${discontinued ? ' · discontinued' : ''}`;
}
