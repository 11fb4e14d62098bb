import type { Goal } from '../compare/targets.js';
import type { Comparison, Report } from '../measure.js';

/** Three significant digits, and never an exponent. */
export function figure(value: number): string {
  return value.toLocaleString(
    'en',
    Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}

/** The report as Markdown. */
export function tables(report: Report): string {
  const { idle = {}, growth = {}, clients = {}, crowded = {}, explore, stream, scopes } = report;
  return [
    ...comparison('On loopback', report),
    ...comparison('With 1 ms added each way', report.delayed),
    ...comparison('With fsync on', report.fsync),
    table(
      'The first operation after an idle spell',
      ['Workload', 'Contender', 'ms'],
      Object.entries(idle).flatMap(([workload, results]) =>
        Object.entries(results).map((result) => [workload, ...result]),
      ),
    ),
    table(
      'At ten times the size',
      ['Workload', 'Time', 'Memory'],
      Object.entries(growth).map(([name, { time, memory }]) => [name, times(time), times(memory)]),
    ),
    table(
      'Clients',
      ['Clients', 'Commands a second', 'p99, ms'],
      Object.entries(clients).map(([count, { perSecond, p99Ms }]) => [count, perSecond, p99Ms]),
    ),
    table(
      'A query in a crowded unit',
      ['Query', 'Empty, ms', 'Crowded, ms'],
      Object.entries(crowded).map(([name, { emptyMs, crowdedMs }]) => [name, emptyMs, crowdedMs]),
    ),
    table(
      'Exploring two actors of three trips',
      ['Store', 'Orders', 'ms'],
      explore
        ? Object.entries(explore).map(([store, { schedules, ms }]) => [store, schedules, ms])
        : [],
    ),
    table(
      'A stream',
      ['Rows', 'ms', 'Peak heap, MB'],
      stream ? [[stream.rows, stream.ms, stream.peakHeapMb]] : [],
    ),
    table(
      'What scopes leave behind',
      ['Scopes', 'Failed', 'Resources', 'Transactions', 'Connections', 'Heap growth, MB'],
      scopes
        ? [
            [
              scopes.scopes,
              scopes.failed,
              scopes.openResources,
              scopes.openTransactions,
              scopes.connectionsAfterClose,
              scopes.heapGrowthMb,
            ],
          ]
        : [],
    ),
  ].join('');
}

function comparison(title: string, { workloads, targets }: Comparison): string[] {
  const rows = Object.entries(workloads).flatMap(([workload, results]) =>
    Object.entries(results).map(([name, { ms, minMs, maxMs, roundTrips, peakMb }]) => [
      workload,
      name,
      ms,
      `${figure(minMs)}–${figure(maxMs)}`,
      Number.isNaN(roundTrips) ? '' : roundTrips,
      peakMb,
    ]),
  );
  const verdicts = Object.entries(targets).map(([workload, { overOrm, within, group }]) => [
    workload,
    overOrm ? `${outcome(overOrm)}, than ${overOrm.of}` : '',
    `${outcome(within)}, of ${within.of}`,
    group ? outcome(group) : '',
  ]);
  return [
    table(title, ['Workload', 'Contender', 'Median ms', 'Range', 'Round trips', 'Peak MB'], rows),
    table(
      `${title}: targets`,
      ['Workload', 'Faster than the fastest ORM', "Ambit's time", 'Faster with groups'],
      verdicts,
    ),
  ];
}

function outcome({ actual, target, met }: Goal): string {
  return `${times(actual)} (${met ? 'met' : 'MISSED'}: ${times(target)})`;
}

function times(factor: number): string {
  return `${figure(factor)}×`;
}

function table(
  title: string,
  head: readonly string[],
  rows: readonly (string | number)[][],
): string {
  if (rows.length === 0) return '';
  const cells = [head, ...rows].map((row) =>
    row.map((cell) => (typeof cell === 'number' ? figure(cell) : cell)),
  );
  const widths = head.map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0)));
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const lines = cells.map(
    (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |\n`,
  );
  return `## ${title}\n\n${lines.join('')}\n`;
}
