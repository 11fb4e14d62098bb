import { ImportBatch, ImportHistory, type HistoryEntry } from '@desk/composition';
import { ImportProducts } from '@desk/inventory/application';
import { ImportCustomers } from '@desk/sales/application';
import {
  describeFault,
  importFiles,
  parseImportOptions,
  type ImportOptions,
} from '../src/index.js';
import { folder, type Files } from './files.js';

type Texts = Parameters<typeof parseImportOptions>[0];

/** Imports files into buses that only record, to show what the files were read as. */
export async function record(files: Files, texts: Texts = {}, options: ImportOptions = {}) {
  const sent = { customers: [] as any[], products: [] as any[], orders: [] as HistoryEntry[] };
  const batches: HistoryEntry[][] = [];
  async function execute(command: object): Promise<any> {
    if (command instanceof ImportBatch) return execute(command.command);
    if (command instanceof ImportCustomers) sent.customers.push(...command.customers);
    else if (command instanceof ImportProducts) sent.products.push(...command.products);
    else if (command instanceof ImportHistory) batches.push([...command.entries]);
    else return false;
    return { added: [], unchanged: 0, differences: [] };
  }
  const queries = {
    execute: async (query: object): Promise<any> => 'search' in query && { items: [] },
  };
  const report = await importFiles(
    [{ path: folder(files), name: 'in' }],
    async () => ({ commands: { execute }, queries }),
    { ...parseImportOptions(texts), ...options },
  );
  const byText = (a: object, b: object) => JSON.stringify(a).localeCompare(JSON.stringify(b));
  sent.orders = batches.flat().map((order) => ({ ...order, lines: order.lines.toSorted(byText) }));
  return { report, sent, batches, faults: report.faults.map(describeFault) };
}

/** What files that have no fault were read as. */
export async function read(files: Files, texts?: Texts) {
  const { report, sent, faults } = await record(files, texts);
  expect({ faults, failure: report.failure }).toEqual({ faults: [] });
  return sent;
}

/** The faults of files that are refused, with nothing sent. */
export async function refusal(files: Files, texts?: Texts): Promise<string[]> {
  const { report, sent, faults } = await record(files, texts);
  expect([report.outcome, sent]).toEqual(['refused', { customers: [], products: [], orders: [] }]);
  return faults;
}
