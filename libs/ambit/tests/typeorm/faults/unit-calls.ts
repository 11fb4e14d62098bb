import { runtimeOf } from '@ambit/core/internal';
import { Order, Product } from '@ambit/testing/stores';
import type { Ambit } from 'ambit-uow';
import fc from 'fast-check';
import type { State } from './model.js';

/** The actions that go through `merge`, `getOrAdd`, `fromSql` and `lock`. */
export type UnitCall = { kind: 'call' } & (
  | { call: 'merge-order'; id: number; lines: Record<string, number> }
  | { call: 'merge-product' | 'get-or-add'; id: string; amount: number }
  | { call: 'from-sql'; amount: number }
  | { call: 'lock' }
);

export function unitCalls(products: string[], orders: number[]) {
  const id = fc.constantFrom(...products);
  const amount = fc.integer({ min: 1, max: 4 });
  const of = (call: UnitCall['call'], fields: object = {}) =>
    fc.record({ kind: fc.constant('call'), call: fc.constant(call), ...fields });
  const arbitrary = fc.oneof(
    of('merge-order', { id: fc.constantFrom(...orders), lines: fc.dictionary(id, amount) }),
    of('merge-product', { id, amount }),
    of('get-or-add', { id, amount }),
    of('from-sql', { amount }),
    of('lock'),
  ) as fc.Arbitrary<UnitCall>;
  return { weight: 12, arbitrary };
}

export function predictCall({ stock, orders }: State, action: UnitCall): void {
  if (action.call === 'merge-order') orders[action.id] = { ...action.lines };
  if (action.call === 'merge-product') stock[action.id] = action.amount;
  if (action.call === 'get-or-add') stock[action.id] = (stock[action.id] ?? 0) + action.amount;
  if (action.call === 'from-sql')
    for (const id of Object.keys(stock)) if (stock[id] <= action.amount) stock[id]++;
}

export async function performCall(ambit: Ambit, action: UnitCall): Promise<unknown> {
  const uow = ambit.current();
  switch (action.call) {
    case 'merge-order': {
      const order = await ambit.repository(Order).find(action.id);
      const sent = JSON.parse(
        JSON.stringify(order ?? { id: action.id, status: 'open', lines: [] }),
      );
      const lines = Object.entries(action.lines).map(([productId, quantity]) => ({
        ...sent.lines.find((line) => line.productId === productId),
        productId,
        quantity,
      }));
      return uow.merge(Order, { ...sent, lines });
    }
    case 'merge-product':
      return uow.merge(Product, { id: action.id, name: action.id, stock: action.amount });
    case 'get-or-add': {
      const product = await uow.getOrAdd(
        Product,
        { id: action.id },
        () => new Product(action.id, 0),
      );
      return (product.stock += action.amount);
    }
    case 'from-sql': {
      const low = runtimeOf(ambit).registry.stores[0].execute
        ? await uow.fromSql(Product, 'select id from products where stock <= $1', [action.amount])
        : await ambit.repository(Product).matching((each) => each.stock.lte(action.amount));
      return low.forEach((product) => product.stock++);
    }
    case 'lock':
      return uow.lock('shop');
  }
}
