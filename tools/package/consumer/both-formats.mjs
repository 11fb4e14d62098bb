// One process can hold both builds, as when an ESM app uses a CommonJS library.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as esm from 'ambit-uow';
import * as esmStore from 'ambit-uow/typeorm';
import { Product, ProductSchema } from './module/quickstart/product.js';

const require = createRequire(import.meta.url);
const cjs = require('ambit-uow');
const cjsStore = require('ambit-uow/typeorm');
assert.notEqual(esm.createAmbit, cjs.createAmbit);

for (const [own, other, store] of [
  [esm, cjs, cjsStore],
  [cjs, esm, esmStore],
]) {
  const main = store.embedded({ entities: [ProductSchema], synchronize: true });
  const ambit = await own.createAmbit({ databases: { main } });
  const products = ambit.repository(Product);

  await ambit.run(() => products.add(new Product('tea', 1)));
  await ambit.run(async (uow) => {
    (await products.get('tea')).reserve(1);
    assert.deepEqual(await uow.manager.query('select stock from quickstart_products'), [
      { stock: 0 },
    ]);
  });
  await assert.rejects(
    ambit.run(() => products.get('jam')),
    (error) => error instanceof own.AmbitError && error instanceof other.AmbitError,
  );
  await ambit.close();
}
