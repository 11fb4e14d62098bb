import { useState, type ReactNode } from 'react';
import type { RevenueRow } from '../api/shapes.js';
import { useData } from '../api/use-data.js';
import { RevenueChart } from '../reports/revenue-chart.js';
import type { Period } from '../reports/time-series.js';
import { Choice } from '../ui/fields.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';

const DAYS = 60;

const PERIODS = [
  ['month', 'Month'],
  ['day', 'Day'],
] as const;

export function RevenueCard(): ReactNode {
  const [period, setPeriod] = useState<Period>('month');
  return (
    <Card
      title={`Revenue by ${period}`}
      aside={
        <Choice<Period> label="Period" options={PERIODS} value={period} onChange={setPeriod} />
      }
    >
      <div className="chart-place">{period === 'month' ? <Months /> : <Days />}</div>
    </Card>
  );
}

function Months(): ReactNode {
  const months = useData<{ items: RevenueRow[] }>('/reports/revenue', { by: 'month' });
  return (
    <Loaded query={months}>{({ items }) => <RevenueChart period="month" rows={items} />}</Loaded>
  );
}

function Days(): ReactNode {
  const days = useData<{ items: { day: string; orders: number; revenue: string }[] }>(
    '/reports/daily-sales',
  );
  return (
    <Loaded query={days}>
      {({ items }) => (
        <RevenueChart
          period="day"
          rows={items.slice(-DAYS).map((row) => ({ ...row, key: row.day }))}
        />
      )}
    </Loaded>
  );
}
