import Big from 'big.js';
import type { ReactNode } from 'react';
import type { Tax } from '../api/shapes.js';
import { toPercent } from '../format/numbers.js';
import { Amount } from '../ui/amount.js';
import { Facts } from '../ui/facts.js';

interface Props extends Tax {
  /** The sum of the lines, which is what "total" means on every page and in the API. */
  readonly total: string;
  /** Without it, the tax is worked out as the desk will. */
  readonly tax?: string;
}

export function Totals({ total, taxRate, taxWarning, ...given }: Props): ReactNode {
  const tax = given.tax ?? Big(total).times(taxRate).toFixed(2, Big.roundHalfUp);
  return (
    <>
      <Facts
        look="totals"
        values={{
          Total: <Amount value={total} />,
          [`Tax at ${toPercent(taxRate)}%`]: <Amount value={tax} />,
          'Total with tax': <Amount value={Big(total).plus(tax).toFixed()} />,
        }}
      />
      {taxWarning && <p className="tax-warning">{taxWarning}</p>}
    </>
  );
}
