import { allOf } from 'ambit-uow/domain';
import { from } from 'ambit-uow/typeorm';
import { openAmbit } from '../contenders/ambit-shop.js';
import { median } from '../setup/median.js';
import { Customer, Product } from '../setup/shop.js';

const ROUNDS = 9;
const QUERIES = 100;

/** By kind of query, its time in an empty unit and in one that tracks every product. */
export type CrowdedResult = Record<
  string,
  { readonly emptyMs: number; readonly crowdedMs: number }
>;

export async function crowdedUnit(url: string): Promise<CrowdedResult> {
  await using ambit = await openAmbit(url);
  const customers = ambit.repository(Customer);
  const queries: Record<string, (id: number) => Promise<unknown>> = {
    matching: (id) => customers.matching((customer) => customer.id.eq(id)),
    projection: (id) =>
      from(Customer)
        .where((customer) => customer.id.eq(id))
        .select(({ name }) => ({ name }))
        .all(),
  };
  const time = (query: (id: number) => Promise<unknown>, crowded: boolean): Promise<number> =>
    ambit.run(async () => {
      if (crowded) await ambit.repository(Product).matching(allOf());
      const started = performance.now();
      for (let id = 1; id <= QUERIES; id++) await query(id);
      return (performance.now() - started) / QUERIES;
    });
  const results: CrowdedResult = {};
  for (const [name, query] of Object.entries(queries)) {
    const [empty, crowded]: [number[], number[]] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      empty.push(await time(query, false));
      crowded.push(await time(query, true));
    }
    results[name] = { emptyMs: median(empty), crowdedMs: median(crowded) };
  }
  return results;
}
