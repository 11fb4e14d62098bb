import {
  AnalyzeTables,
  ImportBatch,
  ImportHistory,
  RetireSample,
  type BatchSource,
  type HistoryEntry,
  type RecordKind,
} from '@desk/composition';
import { ImportProducts } from '@desk/inventory/application';
import { ImportCustomers, RebuildDailySales, type ImportResult } from '@desk/sales/application';
import type { CheckedOrder, Plan } from '../check/plan.js';
import type { Run } from '../run/run.js';
import { either, worded } from '../run/wording.js';
import type { Buses } from './buses.js';
import { sendBatches } from './send-batches.js';

/** Adds what the desk lacks, and brings the daily sales in line with whatever was added. */
export async function writePlan(
  plan: Plan,
  source: BatchSource,
  desk: Buses,
  run: Run,
): Promise<void> {
  const rebuild = (): Promise<unknown> => desk.commands.execute(new RebuildDailySales());
  try {
    await writeRecords(plan, source, desk, run);
  } catch (error) {
    // The first failure is the one to tell of, and the next run rebuilds in any case.
    if (run.written.orders.added > 0) await rebuild().catch(() => undefined);
    throw error;
  }
  if (run.written.orders.added > 0) await desk.commands.execute(new AnalyzeTables());
  // Even with nothing added: an earlier run may have been killed just before this.
  await rebuild();
}

async function writeRecords(
  plan: Plan,
  source: BatchSource,
  { commands }: Buses,
  run: Run,
): Promise<void> {
  const { faults, notes, written } = run;
  let lines = 0;
  const sent = (): Promise<void> => run.advance('writing', lines, lines / (plan.lineCount || 1));
  const send = async (kind: RecordKind, command: ImportBatch['command']): Promise<ImportResult> => {
    const result = await commands.execute(new ImportBatch(source, kind, command));
    run.importId ??= result.importId;
    return result;
  };

  await sent();
  if (await commands.execute(new RetireSample())) {
    notes.add(
      worded`The sample, and the orders placed on it, moved to the archive.${either(' See them with: npm run -s desk -- report sample', '')}`,
    );
  }
  await sendBatches(plan.customers.all, {
    counts: written.customers,
    faults,
    send: (batch) => send('customers', new ImportCustomers(batch)),
    sent,
  });
  await sendBatches(plan.products.all, {
    counts: written.products,
    faults,
    send: (batch) => send('products', new ImportProducts(batch)),
    sent,
  });
  // An id that names something else in the desk would tie orders to the wrong customer or product.
  if (faults.count > 0) {
    return notes.add(
      worded`No order was imported, since customers or products differ from those in the desk. Correct them, or leave their file out${either(' with --skip', '')}.`,
    );
  }
  await sendBatches(plan.orders(), {
    counts: written.orders,
    faults,
    send: (batch) => send('orders', new ImportHistory(batch.map((order) => toEntry(order, plan)))),
    sent: (batch) => {
      for (const order of batch) lines += order.lines.length;
      return sent();
    },
  });
}

function toEntry(
  { shipment, lines, described, ...order }: CheckedOrder,
  { products }: Plan,
): HistoryEntry {
  return {
    ...order,
    placedAt: new Date(order.placedAt),
    shipment: shipment && { ...shipment, shippedAt: new Date(shipment.shippedAt) },
    lines: described
      ? lines
      : lines.map((line) => ({ ...line, description: products.nameOf(line.productId) ?? null })),
  };
}
