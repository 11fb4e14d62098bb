import type { ReactNode } from 'react';
import { Bar, BarChart, CartesianGrid, Tooltip, XAxis, YAxis } from 'recharts';
import { formatDay, formatMonth } from '../format/dates.js';
import { counted } from '../format/numbers.js';
import { Amount } from '../ui/amount.js';
import type { Period, Point } from './time-series.js';

const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });
const AXIS = { axisLine: false, tickLine: false, tick: { fill: 'var(--muted)', fontSize: 12 } };

export function Bars({ period, points }: { period: Period; points: readonly Point[] }): ReactNode {
  const format = period === 'month' ? formatMonth : formatDay;
  const data = points.map((point) => ({
    ...point,
    name: point.key ? format(point.key) : '…',
    height: Number(point.revenue),
  }));
  return (
    <BarChart
      responsive
      width="100%"
      height="100%"
      data={data}
      margin={{ top: 8, right: 12 }}
      aria-label={`Revenue by ${period}. The arrow keys read each one.`}
    >
      <CartesianGrid vertical={false} stroke="var(--line)" />
      <XAxis
        dataKey="name"
        minTickGap={32}
        interval={points.every(({ key }) => key) ? 'equidistantPreserveStart' : 'preserveStartEnd'}
        {...AXIS}
      />
      <YAxis
        width={44}
        niceTicks="snap125"
        tickFormatter={(value: number) => COMPACT.format(value)}
        {...AXIS}
      />
      <Tooltip
        cursor={{ fill: 'var(--hover)', stroke: 'none' }}
        isAnimationActive={false}
        content={({ payload }) => (
          <Reading point={payload[0]?.payload as (typeof data)[number] | undefined} />
        )}
      />
      <Bar
        dataKey="height"
        fill="var(--chart)"
        radius={[3, 3, 0, 0]}
        maxBarSize={48}
        isAnimationActive={false}
      />
    </BarChart>
  );
}

function Reading({ point }: { point: (Point & { name: string }) | undefined }): ReactNode {
  if (!point) return null;
  if (!point.key) return <div className="reading">A long time without sales</div>;
  return (
    <div className="reading" role="status">
      <small>{point.name}</small>
      <Amount value={point.revenue} />
      <small>{counted(point.orders, 'order')}</small>
    </div>
  );
}
