import { Order, Product } from '@ambit/testing/stores';
import type { Ambit } from 'ambit-uow';
import fc from 'fast-check';
import type { State } from './model.js';

export type SetAction =
  | { kind: 'update-where' | 'remove-where'; below: number }
  | { kind: 'remove-orders-with'; product: string }
  | { kind: 'upsert'; products: string[]; amount: number };

const KINDS = ['update-where', 'remove-where', 'remove-orders-with', 'upsert'];

export function isSetAction(action: { kind: string }): action is SetAction {
  return KINDS.includes(action.kind);
}

export function setActions(product: fc.Arbitrary<string>, amount: fc.Arbitrary<number>) {
  const fields = [
    { below: amount },
    { below: amount },
    { product },
    { products: fc.uniqueArray(product), amount },
  ];
  return KINDS.map((kind, n) => ({
    weight: 2,
    arbitrary: fc.record({ kind: fc.constant(kind), ...fields[n] }) as fc.Arbitrary<SetAction>,
  }));
}

export function stepSet(state: State, action: SetAction): State {
  const { stock, orders } = state;
  if (action.kind === 'upsert') for (const id of action.products) stock[id] = action.amount;
  else if (action.kind === 'remove-orders-with') {
    for (const [id, lines] of Object.entries(orders)) if (lines[action.product]) delete orders[id];
  } else {
    for (const id of Object.keys(stock).filter((id) => stock[id] <= action.below)) {
      if (action.kind === 'update-where') stock[id] += 2;
      else delete stock[id];
    }
  }
  return state;
}

export function performSet(ambit: Ambit, action: SetAction): Promise<number> {
  const uow = ambit.current();
  switch (action.kind) {
    case 'upsert':
      return uow.upsert(action.products.map((id) => new Product(id, action.amount)));
    case 'remove-orders-with':
      return uow.removeWhere(Order, ({ lines }) =>
        lines.some((l) => l.productId.eq(action.product)),
      );
    case 'remove-where':
      return uow.removeWhere(Product, ({ stock }) => stock.lte(action.below));
    case 'update-where':
      return uow.updateWhere(
        Product,
        ({ stock }) => stock.lte(action.below),
        ({ stock }) => ({ stock: stock.plus(2) }),
      );
  }
}
