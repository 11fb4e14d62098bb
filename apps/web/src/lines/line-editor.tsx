import { useRef, type ReactNode } from 'react';
import type { Product } from '../api/shapes.js';
import { formatAmount, formatCount } from '../format/numbers.js';
import { Amount } from '../ui/amount.js';
import { Facts } from '../ui/facts.js';
import { Picker } from '../ui/picker.js';
import { Empty } from '../ui/states.js';
import { draftFor, totalOf, type DraftLine } from './draft-line.js';
import { LineRow } from './line-row.js';

interface Props {
  readonly lines: readonly DraftLine[];
  readonly onChange: (lines: readonly DraftLine[]) => void;
}

export function LineEditor({ lines, onChange }: Props): ReactNode {
  const root = useRef<HTMLDivElement>(null);
  const total = totalOf(lines);

  const add = (product: Product): void => {
    const present = lines.findIndex((line) => line.productId === product.id);
    if (present < 0) onChange([...lines, draftFor(product)]);
    // By then the line is drawn, and the picker has taken the focus back.
    requestAnimationFrame(() => {
      const row = root.current?.querySelectorAll('.line')[present < 0 ? lines.length : present];
      row?.querySelector('input')?.focus();
    });
  };
  const remove = (line: DraftLine): void => {
    onChange(lines.filter((other) => other !== line));
    root.current?.focus();
  };

  return (
    <div className="stack" ref={root} tabIndex={-1}>
      <Picker
        label="Add a product"
        placeholder="Search by name or code"
        route="/products"
        describe={describe}
        onPick={add}
      />
      {lines.length === 0 ? (
        <Empty title="No products yet">Pick one above to start the order.</Empty>
      ) : (
        <div>
          <ul className="lines" aria-label="Lines">
            {lines.map((line, index) => (
              <LineRow
                key={line.key}
                line={line}
                onChange={(changed) => onChange(lines.with(index, changed))}
                onRemove={() => remove(line)}
              />
            ))}
          </ul>
          <Facts
            look="totals"
            values={{ 'Total before tax': total ? <Amount value={total} /> : '–' }}
          />
        </div>
      )}
    </div>
  );
}

function describe({ unitPrice, stock, discontinued }: Product): string {
  const supply = stock > 0 ? `${formatCount(stock)} in stock` : 'out of stock';
  return `${formatAmount(unitPrice)} · ${supply}${discontinued ? ' · discontinued' : ''}`;
}
