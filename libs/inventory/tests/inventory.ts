import { createAmbit } from 'ambit-uow';
import { memory } from 'ambit-uow/testing';
import { Product } from '@desk/inventory/domain';
import { inventoryEntities } from '@desk/inventory/infrastructure';
import { AddProduct, AddProductHandler } from '@desk/inventory/application';

/** Inventory on the in-memory store, with 5 of `TEA` and 5 of `JAM`. */
export async function openInventory() {
  const ambit = await createAmbit({
    databases: { main: memory({ entities: inventoryEntities }) },
    strict: true,
    unloaded: 'throw',
  });
  const products = ambit.repository<Product, string>(Product);
  const send = (Handler, command) =>
    ambit.run(() => new Handler(products).execute(command), { retry: 10 });
  const add = (id: string, details = {}) =>
    send(
      AddProductHandler,
      new AddProduct({ id, name: id, unitPrice: '4.5', stock: 5, reorderLevel: 0, ...details }),
    );
  await add('TEA');
  await add('JAM');
  const stock = (...ids: string[]) =>
    ambit.read(async () => (await products.getMany(ids)).map((product) => product.stock));
  return { send, add, stock };
}
