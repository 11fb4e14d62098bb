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
import { paddedProducts } from '../check/padded-products.js';
import type { CheckedOrder, Plan } from '../check/plan.js';
import { quote } from '../run/faults.js';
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

async function writeRecords(plan: Plan, source: BatchSource, desk: Buses, run: Run): Promise<void> {
  const { commands } = desk;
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
    correctable: true,
    faults,
    send: (batch) => send('customers', new ImportCustomers(batch)),
    sent,
  });
  const storedCode = await storedCodes(plan, desk, run);
  const products = plan.products.all.map(({ value, row }) => ({
    value: { ...value, id: storedCode(value.id) },
    row,
  }));
  await sendBatches(products, {
    counts: written.products,
    correctable: true,
    faults,
    send: (batch) => send('products', new ImportProducts(batch)),
    sent,
  });
  // An id that names something else in the desk would tie orders to the wrong customer or product.
  if (faults.count > 0) {
    return notes.add(
      `No order was imported, since customers or products differ from those in the desk. Settle those faults, and import the files again.`,
    );
  }
  await sendBatches(plan.orders(), {
    counts: written.orders,
    correctable: false,
    faults,
    send: (batch) =>
      send('orders', new ImportHistory(batch.map((order) => toEntry(order, plan, storedCode)))),
    sent: (batch) => {
      for (const order of batch) lines += order.lines.length;
      return sent();
    },
  });
}

/** Gives the code under which the desk has, or will have, a product of the files. */
async function storedCodes(plan: Plan, desk: Buses, run: Run): Promise<(code: string) => string> {
  const padded = await paddedProducts(desk);
  for (const [code, { id }] of padded) {
    if (!plan.products.mentions(code)) continue;
    run.notes.add(`Product ${code} is taken to be the one that the desk has as ${quote(id)}.`);
  }
  return (code) => padded.get(code)?.id ?? code;
}

function toEntry(
  { shipment, lines, described, ...order }: CheckedOrder,
  { products }: Plan,
  storedCode: (code: string) => string,
): HistoryEntry {
  return {
    ...order,
    placedAt: new Date(order.placedAt),
    shipment: shipment && { ...shipment, shippedAt: new Date(shipment.shippedAt) },
    ...(!described && { namedAfterProducts: true }),
    lines: lines.map((line) => ({
      ...line,
      productId: storedCode(line.productId),
      description: described ? line.description : (products.nameOf(line.productId) ?? null),
    })),
  };
}
