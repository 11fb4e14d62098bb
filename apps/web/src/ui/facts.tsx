import type { ReactNode } from 'react';
import type { Address } from '../api/shapes.js';
import { joined } from '../format/words.js';

interface Props {
  readonly look: 'facts' | 'stats' | 'totals';
  /** By label. Those without a value are left out. */
  readonly values: Readonly<Record<string, ReactNode>>;
}

export function Facts({ look, values }: Props): ReactNode {
  const given = Object.entries(values).filter(([, value]) => Boolean(value));
  return (
    <dl className={look}>
      {given.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** An address on several lines, which `Facts` keeps apart. */
export function addressText({ street, city, region, postalCode, country }: Address): string {
  return [street, joined(city, region, postalCode), country].filter(Boolean).join('\n');
}
