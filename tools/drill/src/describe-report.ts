import type { Report } from './drill.js';

export function describeReport(report: Report): string {
  const { orders, seed, without, seconds, acknowledged, cancelled, repeats } = report;
  const faults = Object.entries(report.faults).map(([name, count]) => `${name}: ${count}`);
  return [
    `${orders} orders with seed ${seed}${without ? `, without the ${without}` : ''}, in ${seconds} s`,
    `  ${acknowledged} acknowledged (${cancelled} then cancelled), ${orders - acknowledged} out of stock, ${repeats} requests repeated`,
    `  ${faults.join(', ')}`,
    ...Object.entries(report.findings).flatMap(([promise, breaches]) => [
      `  ${breaches.length === 0 ? 'ok    ' : 'BROKEN'} ${promise}`,
      ...breaches.map((breach) => `           ${JSON.stringify(breach)}`),
    ]),
  ].join('\n');
}
