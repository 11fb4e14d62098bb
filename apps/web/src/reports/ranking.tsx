import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { RevenueRow } from '../api/shapes.js';
import { Amount } from '../ui/amount.js';
import { Empty } from '../ui/states.js';

interface Props {
  readonly rows: readonly Omit<RevenueRow, 'orders'>[];
  readonly linkTo: (key: string) => string;
}

/** The best first, each with a bar for its share of the best. */
export function Ranking({ rows, linkTo }: Props): ReactNode {
  if (rows.length === 0) return <Empty title="No sales yet" />;
  const best = Math.max(...rows.map(({ revenue }) => Number(revenue)));
  return (
    <ol className="ranking">
      {rows.map(({ key, label, revenue }) => (
        <li key={key ?? ''}>
          {key === null ? (
            <span>{label}</span>
          ) : (
            <Link to={linkTo(key)} title={label}>
              {label}
            </Link>
          )}
          <Amount value={revenue} />
          <i style={{ width: `${best > 0 ? (100 * Math.max(Number(revenue), 0)) / best : 0}%` }} />
        </li>
      ))}
    </ol>
  );
}
