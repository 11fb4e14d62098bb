import { expecting, type DeskClient } from './desk-client.js';
import { diceFor } from './dice.js';

const CLIENTS = 12;
const PLENTIFUL = ['HOT-1', 'HOT-2', 'HOT-3', 'HOT-4'];
const SCARCE = 'SCARCE';

/** What the desk said of one order. The customer's name tells it from all others. */
export interface Outcome {
  readonly name: string;
  /** The ids that it was acknowledged with. None if it was out of stock. */
  readonly ids: readonly string[];
  readonly cancelled: boolean;
}

/** The stock of one product runs out part of the way through. */
export async function addProducts(client: DeskClient, orders: number): Promise<void> {
  for (const [index, id] of [...PLENTIFUL, SCARCE].entries()) {
    const stock = id === SCARCE ? Math.ceil(orders / 4) : orders * 10;
    const product = { id, name: id, unitPrice: `${index + 1}.07`, stock };
    expecting(201, await client.send('/products', product, id));
  }
}

/** Sends every order. `pace` may hold one back, so that the faults keep up. */
export async function sendOrders(
  client: DeskClient,
  { seed, orders }: { readonly seed: number; readonly orders: number },
  pace: (order: number) => Promise<void>,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  let next = 0;
  const clerk = async (): Promise<void> => {
    while (next < orders) {
      const order = next++;
      await pace(order);
      outcomes.push(await sendOrder(client, seed, `Order ${order}`));
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, clerk));
  return outcomes;
}

async function sendOrder(client: DeskClient, seed: number, name: string): Promise<Outcome> {
  const roll = diceFor(seed, name);
  const products = [...PLENTIFUL, SCARCE];
  const lines = Array.from({ length: 1 + roll(3) }, () => ({
    productId: products.splice(roll(products.length), 1)[0],
    quantity: 1 + roll(3),
    discount: ['0', '0.05', '0.15'][roll(3)],
  }));
  const key = name.replace(' ', '-');
  const copies = roll(10) === 0 ? 2 : 1;
  const answers = await Promise.all(
    Array.from({ length: copies }, () =>
      client.send('/orders', { newCustomer: { name }, lines }, key),
    ),
  );
  const placed = answers.filter(({ body }) => body.code !== 'OUT_OF_STOCK');
  const ids = [...new Set(placed.map((answer) => expecting(201, answer).body.id ?? ''))];
  // Scarce stock never comes back, so an order that was refused once stays refused.
  const cancelled = ids.length > 0 && roll(8) === 0 && products.includes(SCARCE);
  if (cancelled) expecting(200, await client.send(`/orders/${ids[0]}/cancel`, {}, `cancel-${key}`));
  return { name, ids, cancelled };
}
