import { describeFailure, ImportHistory, RetireSample, type HistoryEntry } from '@desk/composition';
import { ImportProducts } from '@desk/inventory/application';
import { ImportCustomers } from '@desk/sales/application';
import type { Terminal } from '../terminal/terminal.js';
import { withDesk, type Desk } from '../with-desk.js';
import type { ReadOptions } from './csv/read-options.js';
import { Faults } from './faults.js';
import { lookUpNames } from './look-up-names.js';
import { joinOrders } from './northwind/join-orders.js';
import { readFiles, type Dataset, type Sourced } from './northwind/read-files.js';
import { sendBatches } from './send-batches.js';

/** Checks every file, and only then writes. Gives whether every row is now in the desk. */
export async function runImport(
  paths: readonly string[],
  options: ReadOptions,
  env: NodeJS.ProcessEnv,
  terminal: Terminal,
): Promise<boolean> {
  const faults = new Faults();
  const notes: string[] = [];
  const refuse = (reason: unknown): false => {
    terminal.error(`${String(reason)}\nNothing was imported.`);
    return false;
  };

  const dataset = readFiles(paths, options, faults, notes);
  for (const note of notes) terminal.error(note);
  if (faults.count > 0) return refuse(faults);
  const { customers, products, orders, lines } = dataset;
  if ([customers, products, orders, lines].every((rows) => rows.byKey.size === 0)) {
    return refuse('The files hold no customer, product or order.');
  }

  return withDesk(env, async (desk) => {
    const history = joinOrders(dataset, await lookUpNames(dataset, desk), faults);
    if (faults.count > 0) return refuse(faults);
    try {
      await write(dataset, history, desk, faults, terminal);
    } catch (error) {
      terminal.error(describeFailure(error));
      terminal.error('The import stopped, with no order half written. Run it again to finish.');
      return false;
    }
    if (faults.count > 0) terminal.error(String(faults));
    return faults.count === 0;
  });
}

async function write(
  { customers, products, orders }: Dataset,
  history: readonly Sourced<HistoryEntry>[],
  { commands }: Desk,
  faults: Faults,
  terminal: Terminal,
): Promise<void> {
  if (await commands.execute(new RetireSample())) {
    terminal.error(
      'The sample, and any order placed on it, moved to the archive. See it with: npm run -s desk -- report sample',
    );
  }
  const send = {
    customers: (batch: ImportCustomers['customers']) =>
      commands.execute(new ImportCustomers(batch)),
    products: (batch: ImportProducts['products']) => commands.execute(new ImportProducts(batch)),
    orders: (batch: ImportHistory['entries']) => commands.execute(new ImportHistory(batch)),
  };
  terminal.out(await sendBatches(customers.table, customers.all, send.customers, faults));
  terminal.out(await sendBatches(products.table, products.all, send.products, faults));
  // An id that names something else in the desk would tie orders to the wrong customer or product.
  if (faults.count > 0) {
    terminal.out('orders: not imported, since customers or products differ from those in the desk');
    return;
  }
  terminal.out(await sendBatches(orders.table, history, send.orders, faults));
}
