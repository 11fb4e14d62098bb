import { IMPORT_LIMITS } from '../run/limits.js';
import type { Run } from '../run/run.js';
import { READING_SHARE, type Rows } from '../sheets/read-sheets.js';
import { tooManyLines, type RowStore } from '../sheets/row-store.js';
import type { Row } from '../sheets/row.js';
import { invoiceLines } from '../tables/invoice-lines.js';
import { Invoices } from './invoices.js';
import { addNorthwindOrder } from './northwind-order.js';
import type { Plan } from './plan.js';

const ROWS_BETWEEN_PAUSES = 2000;

/** Reads every value and puts the orders together. What passes goes into the plan. */
export async function checkRows(
  { named, ordered, noise }: Rows,
  plan: Plan,
  run: Run,
): Promise<void> {
  const { faults } = run;
  let done = 0;
  let pauseAt = ROWS_BETWEEN_PAUSES;

  async function eachGroup(store: RowStore, check: (rows: [Row, ...Row[]]) => void): Promise<void> {
    for (const rows of store.groups()) {
      faults.attempt(() => check(rows));
      done += rows.length;
      if (done < pauseAt) continue;
      pauseAt = done + ROWS_BETWEEN_PAUSES;
      const fraction = done / (named.count + ordered.count);
      await run.advance('checking', run.rows, READING_SHARE + (1 - READING_SHARE) * fraction);
    }
  }

  const catalogues = [plan.customers, plan.products, plan.shippers];
  await eachGroup(named, (rows) => {
    for (const row of rows) {
      faults.attempt(() => catalogues.find(({ table }) => table === row.sheet.table)?.list(row));
    }
  });

  const allRead = faults.count === 0;
  const invoices = new Invoices(plan, run);
  await eachGroup(ordered, (rows) => {
    const flat = rows.find(({ sheet }) => sheet.table === invoiceLines);
    const other = rows.find(({ sheet }) => sheet.table !== invoiceLines);
    if (flat && other) {
      const cause = `${flat.id('InvoiceNo')} is also an order in ${other.where}. Ids must differ.`;
      throw flat.fault('InvoiceNo', cause);
    }
    if (flat) return invoices.add(rows);
    // One of the rows is the order's own.
    if (rows.length - 1 > IMPORT_LIMITS.linesPerOrder) throw tooManyLines(rows[0]);
    addNorthwindOrder(rows, plan, faults, allRead);
  });
  invoices.finish();
  noise.report(run.notes);
  for (const { value } of plan.customers.all) plan.unknownCountries.see(value.address?.country);
  plan.unknownCountries.report(run.notes);
  await run.advance('checking', run.rows, 1);
}
