import type { ReactNode } from 'react';
import { splitAmount } from '../format/numbers.js';

/** An amount, never rounded. Digits beyond the cents are set smaller. */
export function Amount({ value }: { value: string }): ReactNode {
  const [toCents, beyond] = splitAmount(value);
  return (
    <span className="amount">
      {toCents}
      {beyond && <small>{beyond}</small>}
    </span>
  );
}
