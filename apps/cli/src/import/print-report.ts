import { describeFault, type ImportReport } from '@desk/import';
import type { Terminal } from '../terminal/terminal.js';

const MAX_FAULTS_SHOWN = 20;

export function printReport(report: ImportReport, terminal: Terminal): void {
  const { outcome, found, dates, written, faultCount } = report;
  for (const note of report.notes) terminal.error(note);
  const shown = report.faults.slice(0, MAX_FAULTS_SHOWN);
  for (const fault of shown) terminal.error(describeFault(fault));
  if (faultCount > shown.length) terminal.error(`... and ${faultCount - shown.length} more.`);

  if (outcome === 'refused') return terminal.error('Nothing was imported.');
  if (outcome !== 'stopped') {
    terminal.out(
      `Read ${report.rows} rows: ${found.customers} customers, ${found.products} products, ${found.orders} orders, ${found.lines} lines, revenue ${found.revenue}`,
    );
    if (dates) terminal.error(`The orders date from ${dates.first} to ${dates.last}.`);
  }
  if (outcome === 'checked')
    return terminal.out(`No fault, and nothing was written. Digest: ${found.digest}`);

  for (const [name, { added, unchanged, refused }] of Object.entries(written)) {
    if (added + unchanged + refused === 0) continue;
    terminal.out(
      `${name}: ${added} added, ${unchanged} already there${refused > 0 ? `, ${refused} refused` : ''}`,
    );
  }
  if (report.importId !== undefined) {
    terminal.error(`To undo this import: npm run -s desk -- undo ${report.importId}`);
  }
  if (outcome === 'stopped') {
    terminal.error(
      `${report.failure}\nThe import stopped, with no order half written. Run it again to finish.`,
    );
  }
}
