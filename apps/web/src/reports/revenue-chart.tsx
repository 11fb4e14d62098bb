import { lazy, Suspense, type ReactNode } from 'react';
import { Empty, Loading } from '../ui/states.js';
import { fillGaps, type Period, type Point } from './time-series.js';

// The chart library is as large as the rest of the app.
const Bars = lazy(async () => ({ default: (await import('./bars.js')).Bars }));

export function RevenueChart({
  period,
  rows,
}: {
  period: Period;
  rows: readonly Point[];
}): ReactNode {
  if (rows.length === 0) return <Empty title="No sales yet" />;
  return (
    <div className="chart">
      <Suspense fallback={<Loading />}>
        <Bars period={period} points={fillGaps(rows, period)} />
      </Suspense>
    </div>
  );
}
