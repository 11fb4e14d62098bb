import { Order, Product, type TestStore } from '@ambit/testing/stores';
import type { Ambit } from 'ambit-uow';
import fc from 'fast-check';
import { actions, ORDERS, predict, PRODUCTS, type Action, type State } from './model.js';

const OPTIONS = { retry: 20, group: true };
const CLOCK = 'clock';
/** So much stock that no set-based write picks it. */
const START = 1_000;
/** The actions that only load by key, and so let a unit stay in its group. */
const STAYING = 'stock discontinue open cancel line replace drop move throw violate'.split(' ');

const staying = actions(0).map((list) => list.filter(({ kind }) => STAYING.includes(kind)));
const unit = fc.oneof({ weight: 5, arbitrary: staying }, { weight: 1, arbitrary: actions(1) });

/** Every unit counts on one hot product, which tells its place in the serial order. */
async function takePlace(ambit: Ambit): Promise<{ place: number; saw: State }> {
  const [[clock, ...products], orders] = await Promise.all([
    ambit.repository(Product).findMany([CLOCK, ...PRODUCTS]),
    ambit.repository(Order).findMany(ORDERS),
  ]);
  const linesOf = ({ lines }: Order) => lines.map((line) => [line.productId, line.quantity]);
  const saw = {
    stock: Object.fromEntries(products.map(({ id, stock }) => [id, stock])),
    orders: Object.fromEntries(orders.map((one) => [one.id, Object.fromEntries(linesOf(one))])),
  };
  return { place: clock.stock++ - START, saw };
}

/** Random units that start together, with `group`, must equal the model in some serial order. */
export function groupedUnits(
  db: TestStore,
  perform: (ambit: Ambit, list: readonly Action[]) => Promise<void>,
  planned: (error: unknown) => false,
): void {
  it('equal the model in a serial order, when they commit in groups', async () => {
    let [waiting, largest] = [0, 0];
    const run = (list: Action[]) =>
      db.ambit
        .run(async (uow) => {
          const seen = await takePlace(db.ambit);
          await perform(db.ambit, list);
          waiting++;
          uow.afterRollback(() => waiting--);
          uow.afterCommit(() => (largest = Math.max(largest, waiting--)));
          return { ...seen, list };
        }, OPTIONS)
        .catch(planned);
    const property = fc.asyncProperty(
      fc.array(unit, { minLength: 8, maxLength: 14 }),
      async (units) => {
        await db.reset();
        await db.ambit.run(() => db.ambit.repository(Product).add(new Product(CLOCK, START)));
        const outcomes = await Promise.all(units.map(run));
        const committed = outcomes.filter((one) => one !== false).sort((a, b) => a.place - b.place);
        const states: State[] = [{ stock: {}, orders: {} }];
        for (const [place, { list, ...seen }] of committed.entries()) {
          expect(seen).toEqual({ place, saw: states[place] });
          states.push(predict(states[place], list) as State);
        }
        const last = await db.ambit.run(() => takePlace(db.ambit));
        expect(last).toEqual({ place: committed.length, saw: states.at(-1) });
        for (const failed of units.filter((_, index) => !outcomes[index]))
          expect(states.map((state) => predict(state, failed))).toContain(undefined);
      },
    );
    await fc.assert(property, { seed: 20_260_302, numRuns: 25 });
    expect(largest).toBeGreaterThan(3);
  }, 120_000);
}
