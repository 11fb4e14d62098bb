import { Trash2 } from 'lucide-react';
import { useId, type ReactNode } from 'react';
import { formatCount } from '../format/numbers.js';
import { Amount } from '../ui/amount.js';
import { Field } from '../ui/fields.js';
import { discountOf, faultOf, quantityOf, totalOf, type DraftLine } from './draft-line.js';

interface Props {
  readonly line: DraftLine;
  readonly onChange: (line: DraftLine) => void;
  readonly onRemove: () => void;
}

export function LineRow({ line, onChange, onRemove }: Props): ReactNode {
  const remarkId = useId();
  const total = totalOf([line]);
  const fault = faultOf(line);
  const input = (field: 'quantity' | 'percent', label: string, valid: boolean): ReactNode => (
    <Field
      label={label}
      aria-label={`${label} of ${line.name}`}
      aria-invalid={!valid}
      aria-describedby={remarkId}
      inputMode={field === 'quantity' ? 'numeric' : 'decimal'}
      autoComplete="off"
      value={line[field]}
      onFocus={(event) => event.target.select()}
      onChange={(event) => onChange({ ...line, [field]: event.target.value })}
    />
  );
  return (
    <li className="line">
      <div className="what">
        {line.name}
        <small>
          <Amount value={line.unitPrice} /> each
        </small>
      </div>
      {input('quantity', 'Quantity', quantityOf(line) !== undefined)}
      {input('percent', 'Discount %', discountOf(line) !== undefined)}
      <div className="sum">{total ? <Amount value={total} /> : '–'}</div>
      <button
        type="button"
        className="icon-button"
        aria-label={`Remove ${line.name}`}
        onClick={onRemove}
      >
        <Trash2 />
      </button>
      <small id={remarkId} className={`remark ${fault ? 'danger' : 'warning'}`} aria-live="polite">
        {fault ?? shortage(line)}
      </small>
    </li>
  );
}

// Only a warning: stock may have come in since, and the desk checks it as it commits.
function shortage(line: DraftLine): string | undefined {
  if (line.stock === undefined || (quantityOf(line) ?? 0) <= line.stock) return undefined;
  return line.stock > 0 ? `Only ${formatCount(line.stock)} available.` : 'Out of stock.';
}
