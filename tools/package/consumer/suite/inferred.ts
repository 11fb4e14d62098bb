// With `declaration`, as in a new Nest app, the type of each export must have a name that it can import.
import { AmbitError, createAmbit, createPool, filter, UnitOfWork } from 'ambit-uow';
import { where } from 'ambit-uow/domain';
import { outbox, outboxMigrations } from 'ambit-uow/outbox';
import { memory } from 'ambit-uow/testing';
import { from, postgres } from 'ambit-uow/typeorm';
import { Basket, entities } from './shop.js';

export const unpaid = where<Basket>((basket) => basket.paidAt.isNull());
export const baskets = from(Basket).where(unpaid);
export const owners = baskets.select((basket) => ({ owner: basket.owner }));
export const firstPage = () => owners.page({ size: 1 });
export const options = {
  databases: { main: postgres({ url: '', entities }), spare: memory({ entities }) },
  plugins: [outbox()],
  filters: { unpaid: filter(Basket, (basket) => basket.paidAt.isNull()) },
};
export const open = () => createAmbit(options);
export const repository = async () => (await open()).repository(Basket);
export const changes = async () => (await open()).current().changes();
export const migrations = [...outboxMigrations];
export const pool = createPool({ name: 'clients', create: () => ({}), dispose: () => undefined });
export const decorator = UnitOfWork();
export const failure = new AmbitError('CONFLICT', 'Changed.');
