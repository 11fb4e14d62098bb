import type { Query } from '@nestjs/cqrs';
import { IsSampleActive, SAMPLE_IDS } from '@desk/composition';
import { ListProducts } from '@desk/inventory/application';
import { ListCustomers } from '@desk/sales/application';
import type { Faults } from '../run/faults.js';
import type { Buses } from '../write/buses.js';
import type { Named } from './catalogue.js';
import { paddedProducts } from './padded-products.js';
import type { Plan } from './plan.js';

const IDS_PER_QUERY = 100;

/** Finds in the desk what orders refer to and the files lack. Only then is the desk opened. */
export async function checkReferences(
  plan: Plan,
  openDesk: () => Promise<Buses>,
  faults: Faults,
): Promise<void> {
  const kinds = [
    ['Customer', plan.customers, ListCustomers, SAMPLE_IDS.customers],
    ['Product', plan.products, ListProducts, SAMPLE_IDS.products],
  ] as const;
  for (const [kind, catalogue, List, sampleIds] of kinds) {
    const missing = [...catalogue.wanted.keys()].filter((id) => !catalogue.nameOf(id));
    if (missing.length === 0) continue;
    const desk = await openDesk();
    const { queries } = desk;
    // The sample is about to be archived, so an order cannot rest on it.
    const sample = await queries.execute(new IsSampleActive());
    const usable = missing.filter((id) => !(sample && sampleIds.includes(id)));
    while (usable.length > 0) {
      const ids = usable.splice(-IDS_PER_QUERY);
      const query: Query<{ items: readonly Named[] }> = new List({ ids, limit: ids.length });
      for (const each of (await queries.execute(query)).items) catalogue.foundInDesk(each);
    }
    if (kind === 'Product') {
      for (const [id, { name }] of await paddedProducts(desk)) catalogue.foundInDesk({ id, name });
    }
    for (const [id, { row, column }] of catalogue.wanted) {
      if (catalogue.nameOf(id)) continue;
      faults.add(row.fault(column, `${kind} ${id} is in neither the files nor the desk.`));
    }
  }
}
