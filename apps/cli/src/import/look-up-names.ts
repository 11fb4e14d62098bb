import { IsSampleActive, SAMPLE_PREFIX } from '@desk/composition';
import { ListProducts } from '@desk/inventory/application';
import { ListCustomers } from '@desk/sales/application';
import type { Desk } from '../with-desk.js';
import type { Names } from './northwind/join-orders.js';
import type { Dataset, TableRows } from './northwind/read-files.js';

interface Named {
  readonly id: string;
  readonly name: string;
}

/** Finds what the orders refer to: in the files, or else in the desk. */
export async function lookUpNames(dataset: Dataset, { queries }: Desk): Promise<Names> {
  // The sample is about to be archived, so an order cannot rest on it.
  const sample = await queries.execute(new IsSampleActive());
  const usable = (id: string): boolean => !(sample && id.startsWith(SAMPLE_PREFIX));

  async function namesOf<T extends Named>(
    inFiles: TableRows<T>,
    wanted: readonly string[],
    inDesk: (search: { ids: string[]; limit: number }) => Promise<readonly Named[]>,
  ): Promise<Map<string, string>> {
    const ids = [...new Set(wanted)].filter((id) => !inFiles.byKey.has(id) && usable(id));
    const stored = ids.length > 0 ? await inDesk({ ids, limit: ids.length }) : [];
    const all = [...stored, ...inFiles.all.map(({ value }) => value)];
    return new Map(all.map(({ id, name }) => [id, name]));
  }

  return {
    customers: await namesOf(
      dataset.customers,
      dataset.orders.all.flatMap(({ value }) => value.customerId ?? []),
      (search) => queries.execute(new ListCustomers(search)),
    ),
    products: await namesOf(
      dataset.products,
      dataset.lines.all.map(({ value }) => value.productId),
      (search) => queries.execute(new ListProducts(search)),
    ),
  };
}
