import { GetSampleArchive, IsSampleActive, ListImports } from '@desk/composition';
import { GetSalesReport, type SalesReport } from '@desk/sales/application';
import type { Host } from '../host.js';
import { describeImports } from '../import/run-undo.js';
import type { ReportArguments } from '../terminal/arguments.js';
import { withDesk } from '../with-desk.js';

export function runReport(
  { report: name, json }: ReportArguments,
  { env, terminal }: Host,
): Promise<void> {
  return withDesk(env, async ({ queries }) => {
    if (await queries.execute(new IsSampleActive())) {
      terminal.error('The desk holds the sample. The first import moves it to the archive.');
    }
    if (name === 'sample') {
      return terminal.out(JSON.stringify(await queries.execute(new GetSampleArchive()), null, 2));
    }
    if (name === 'imports') {
      const imports = await queries.execute(new ListImports());
      return terminal.out(json ? JSON.stringify(imports, null, 2) : describeImports(imports));
    }
    const report = await queries.execute(new GetSalesReport());
    terminal.out(json ? JSON.stringify(report, null, 2) : asText(report));
  });
}

function asText({ orders, lines, revenue, topCustomers }: SalesReport): string {
  const totals = `Orders   ${orders}\nLines    ${lines}\nRevenue  ${revenue}`;
  if (topCustomers.length === 0) return totals;
  const point = Math.max(...topCustomers.map((top) => top.revenue.indexOf('.')));
  const amounts = topCustomers.map(
    (top) => ' '.repeat(point - top.revenue.indexOf('.')) + top.revenue,
  );
  const width = Math.max(...amounts.map((amount) => amount.length));
  const ranking = topCustomers.map(
    ({ id, name }, index) => `  ${amounts[index]?.padEnd(width)}  ${name} (${id})`,
  );
  return [totals, '', 'Top customers', ...ranking].join('\n');
}
