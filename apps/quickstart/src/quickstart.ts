import { createAmbit } from 'ambit-uow';
import { embedded, postgres } from 'ambit-uow/typeorm';
import { Product, ProductSchema } from './product.js';

export async function quickstart(print: (line: string) => void): Promise<void> {
  const url = process.env['DATABASE_URL'];
  const options = { entities: [ProductSchema], synchronize: true };
  const ambit = await createAmbit({
    databases: { main: url ? postgres({ url, ...options }) : embedded(options) },
    unloaded: 'throw',
  });
  const products = ambit.repository(Product);

  await ambit.run(async () => {
    for (const id of ['tea', 'jam']) {
      const product = await products.find(id);
      if (product) product.stock = 10;
      else products.add(new Product(id, 10));
    }
  });

  async function order(teas: number, jams: number): Promise<void> {
    await ambit.run(async () => {
      (await products.get('tea')).reserve(teas); // No save(): the change is tracked.
      (await products.get('jam')).reserve(jams); // If this throws, the tea stays too.
    });
  }

  await order(3, 1);
  await order(2, 50).catch((error: Error) => print(error.message));

  const stock = await ambit.read(() => products.getMany(['tea', 'jam']));
  for (const product of stock) print(`${product.id}: ${product.stock}`);
  await ambit.close();
}
