import { entities, Line, Order, Product, sqlKind, useStore } from '@ambit/testing/stores';
import type { Ambit } from 'ambit-uow';
import fc from 'fast-check';
import { EntitySchema } from 'typeorm';
import { isSetAction, performSet } from './model-set-writes.js';
import { groupedUnits } from './grouped-units.js';
import { actions, ORDERS, predict, PRODUCTS, type Action, type State } from './model.js';
import { performCall } from './unit-calls.js';

// Orders are deleted for good here, so that their keys can be used again.
const mappings = entities.map(({ options }: EntitySchema<any>) => {
  const { deletedAt, ...columns } = options.columns;
  const uniques = options.uniques?.map((unique) => ({
    ...unique,
    deferrable: 'INITIALLY IMMEDIATE' as const,
  }));
  return new EntitySchema({ ...options, columns, uniques });
});

class Planned extends Error {}

/** Rethrows any failure that the actions did not ask for. */
function planned(error: any): false {
  if (error.code === 'ROLLBACK_ONLY') return planned(error.cause);
  if (error instanceof Planned || error.columns?.[0] === 'name') return false;
  throw error;
}

async function perform(ambit: Ambit, list: readonly Action[]): Promise<void> {
  for (const action of list) await performOne(ambit, action);
}

async function performOne(ambit: Ambit, action: Action): Promise<unknown> {
  if (isSetAction(action)) return performSet(ambit, action);
  const [uow, products, orders] = [
    ambit.current(),
    ambit.repository(Product),
    ambit.repository(Order),
  ];
  const order = 'order' in action ? await orders.find(action.order) : undefined;
  const line =
    'product' in action && order?.lines.find((each) => each.productId === action.product);
  const drop = () => line && order?.lines.splice(order.lines.indexOf(line), 1);
  switch (action.kind) {
    case 'stock': {
      const product = await products.find(action.product);
      return product
        ? (product.stock += action.amount)
        : products.add(new Product(action.product, action.amount));
    }
    case 'call':
      return performCall(ambit, action);
    case 'discontinue':
      return (await products.findMany([action.product])).forEach((each) => products.remove(each));
    case 'open':
      return order ?? orders.add(Object.assign(new Order(), { id: action.order }));
    case 'cancel':
      return order && orders.remove(order);
    case 'reload':
      return order && uow.flush().then(() => uow.refresh(order));
    case 'line':
      return line
        ? (line.quantity += action.amount)
        : order?.lines.push(new Line(action.product, action.amount));
    case 'replace':
      return (drop(), order?.lines.unshift(new Line(action.product, action.amount)));
    case 'drop':
      return drop();
    case 'move': {
      const target = await orders.find(action.to);
      const isFree = target?.lines.every((each) => each.productId !== action.product);
      return line && isFree && (drop(), target?.lines.push(line));
    }
    case 'flush':
      return uow.flush();
    case 'clear':
      return uow.flush().then(() => uow.clear());
    case 'throw':
      throw new Planned();
    case 'violate':
      return products.add(new Product(crypto.randomUUID(), 1, null as any));
    case 'nested':
    case 'joined': {
      const propagation = action.kind === 'nested' ? 'nested' : 'required';
      return ambit.run(() => perform(ambit, action.actions), { propagation }).catch(planned);
    }
  }
}

describe.each([sqlKind, 'memory'] as const)('random units on %s', (kind) => {
  const db = useStore(kind, { entities: mappings });

  const loaded = (): Promise<State> =>
    db.ambit.read(async () => {
      const products = await db.ambit.repository(Product).findMany(PRODUCTS);
      const orders = await db.ambit.repository(Order).findMany(ORDERS);
      const linesOf = ({ lines }: Order) => lines.map((line) => [line.productId, line.quantity]);
      return {
        stock: Object.fromEntries(products.map(({ id, stock }) => [id, stock])),
        orders: Object.fromEntries(
          orders.map((order) => [order.id, Object.fromEntries(linesOf(order))]),
        ),
      };
    });
  const queried = async (): Promise<State> => {
    const [state] = await db.sql(`select
      (select coalesce(json_object_agg(id, stock), '{}') from products) as stock,
      (select coalesce(json_object_agg(o.id, (select coalesce(json_object_agg(product_id, quantity), '{}')
        from lines where order_id = o.id)), '{}') from orders o) as orders`);
    return state;
  };

  it('leave the store equal to a simple model', async () => {
    const outcomes = new Set<boolean>();
    const property = fc.asyncProperty(
      fc.array(actions(2), { minLength: 4, maxLength: 6 }),
      async (units) => {
        await db.reset();
        let state: State = { stock: {}, orders: {} };
        for (const unit of units) {
          const expected = predict(state, unit);
          const committed = await db.ambit
            .run(() => perform(db.ambit, unit))
            .then(() => true, planned);
          state = expected ?? state;
          outcomes.add(committed);
          expect(committed).toBe(expected !== undefined);
          expect(await (kind === 'memory' ? loaded() : queried())).toEqual(state);
        }
      },
    );
    await fc.assert(property, { seed: 20_260_301, numRuns: 60 });
    expect(outcomes.size).toBe(2);
  }, 120_000);

  groupedUnits(db, perform, planned);
});
