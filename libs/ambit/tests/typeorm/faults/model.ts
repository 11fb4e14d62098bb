import fc from 'fast-check';
import { predictCall, unitCalls, type UnitCall } from './unit-calls.js';
import { isSetAction, setActions, stepSet, type SetAction } from './model-set-writes.js';

/** What the shop holds, as plain data: stock by product, and quantities by order and product. */
export interface State {
  stock: Record<string, number>;
  orders: Record<number, Record<string, number>>;
}

export type Action =
  | UnitCall
  | SetAction
  | { kind: 'stock'; product: string; amount: number }
  | { kind: 'discontinue'; product: string }
  | { kind: 'open' | 'cancel' | 'reload'; order: number }
  | { kind: 'line' | 'replace'; order: number; product: string; amount: number }
  | { kind: 'drop'; order: number; product: string }
  | { kind: 'move'; order: number; to: number; product: string }
  | { kind: 'flush' | 'clear' | 'throw' | 'violate' }
  | { kind: 'nested' | 'joined'; actions: Action[] };

export const PRODUCTS = ['a', 'b', 'c', 'd'];
export const ORDERS = [1, 2, 3];

const product = fc.constantFrom(...PRODUCTS);
const order = fc.constantFrom(...ORDERS);
const amount = fc.integer({ min: 1, max: 4 });
const of = (weight: number, kind: Action['kind'], fields: object = {}) => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), ...fields }) as fc.Arbitrary<Action>,
});

export function actions(depth: number): fc.Arbitrary<Action[]> {
  const scopes =
    depth > 0
      ? [
          of(6, 'nested', { actions: actions(depth - 1) }),
          of(1, 'joined', { actions: actions(depth - 1) }),
        ]
      : [];
  const action = fc.oneof(
    unitCalls(PRODUCTS, ORDERS),
    of(5, 'stock', { product, amount }),
    of(3, 'discontinue', { product }),
    of(5, 'open', { order }),
    of(2, 'cancel', { order }),
    of(1, 'reload', { order }),
    of(8, 'line', { order, product, amount }),
    of(3, 'replace', { order, product, amount }),
    of(3, 'drop', { order, product }),
    of(5, 'move', { order, to: order, product }),
    of(3, 'flush'),
    of(1, 'clear'),
    of(1, 'throw'),
    of(1, 'violate'),
    ...setActions(product, amount),
    ...scopes,
  );
  return fc.array(action, { maxLength: 6 + depth * 3, size: 'max' });
}

/** The state after a scope's actions, or `undefined` if the scope fails. */
export function predict(before: State, list: readonly Action[]): State | undefined {
  let state: State | undefined = JSON.parse(JSON.stringify(before));
  for (const action of list) state = state && step(state, action);
  return state;
}

function step(state: State, action: Action): State | undefined {
  if (isSetAction(action)) return stepSet(state, action);
  const lines = 'order' in action ? state.orders[action.order] : undefined;
  switch (action.kind) {
    case 'throw':
    case 'violate':
      return undefined;
    case 'joined':
      return predict(state, action.actions);
    case 'nested':
      return predict(state, action.actions) ?? state;
    case 'stock':
      state.stock[action.product] = (state.stock[action.product] ?? 0) + action.amount;
      break;
    case 'call':
      predictCall(state, action);
      break;
    case 'discontinue':
      delete state.stock[action.product];
      break;
    case 'open':
      state.orders[action.order] ??= {};
      break;
    case 'cancel':
      delete state.orders[action.order];
      break;
    case 'line':
      if (lines) lines[action.product] = (lines[action.product] ?? 0) + action.amount;
      break;
    case 'replace':
      if (lines) lines[action.product] = action.amount;
      break;
    case 'drop':
      delete lines?.[action.product];
      break;
    case 'move': {
      const target = state.orders[action.to];
      if (!lines?.[action.product] || !target || target[action.product]) break;
      target[action.product] = lines[action.product];
      delete lines[action.product];
    }
  }
  return state;
}
