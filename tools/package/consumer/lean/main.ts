// An application that has TypeORM and pg, and no usable PGlite or graphile-worker.
import assert from 'node:assert/strict';
import { createAmbit } from 'ambit-uow';
import { history, historyMigrations, historyOf, outboxMigrations } from 'ambit-uow/outbox';
import { memory } from 'ambit-uow/testing';
import { embedded, postgres } from 'ambit-uow/typeorm';
import { checkAggregates } from '../suite/aggregates.js';
import { Basket, CreateShop, entities } from '../suite/shop.js';
import { checkSql } from '../suite/sql.js';

async function checkOnServer(url: string): Promise<void> {
  const main = postgres({ url, entities, migrations: [...historyMigrations, CreateShop] });
  const ambit = await createAmbit({
    databases: { main },
    plugins: [history({ aggregates: [Basket] })],
  });
  await checkAggregates(ambit);
  await checkSql(ambit);
  assert.equal((await ambit.read(() => historyOf(ambit).of(Basket, 1))).length, 3);
  await ambit.close();

  const queued = postgres({ url, entities, migrations: outboxMigrations });
  await assert.rejects(createAmbit({ databases: { main: queued } }), /needs graphile-worker 0\.17/);
}

async function main(): Promise<void> {
  const ambit = await createAmbit({ databases: { main: memory({ entities }) } });
  await checkAggregates(ambit);
  await ambit.close();

  const url = process.env['DATABASE_URL'];
  if (url) await checkOnServer(url);
  await assert.rejects(
    createAmbit({ databases: { main: embedded({ entities }) } }),
    /needs PGlite 0\./,
  );
  console.log('ran');
}

void main();
