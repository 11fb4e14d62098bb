// A plain Nest and TypeORM app that has handed Ambit its data source, used over HTTP.
import assert from 'node:assert/strict';
import { NestFactory } from '@nestjs/core';
import type { Ambit } from 'ambit-uow';
import { AMBIT } from 'ambit-uow/nestjs';
import { DataSource } from 'typeorm';
import { AppModule } from './app.module.js';
import { Account } from './entities.js';
import { Statement } from './withdrawn.js';

async function main(): Promise<void> {
  const app = await NestFactory.create(AppModule, { logger: false, abortOnError: false });
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  const post = async (path: string): Promise<number> =>
    (await fetch(`${url}/${path}`, { method: 'POST' })).status;
  const notes = async (): Promise<unknown> => (await fetch(`${url}/notes`)).json();
  const accounts = app.get(DataSource).getRepository(Account);
  const balance = async (): Promise<number> =>
    (await accounts.findOneByOrFail({ id: 'ada' })).balance;
  await accounts.save({ id: 'ada', balance: 60 });

  assert.equal(await post('notes/opened'), 201, 'Old code works outside any unit.');
  assert.equal(await post('deposits/40'), 201, 'An old handler keeps its own transaction.');
  assert.equal(await post('withdrawals/30'), 201);
  assert.equal(await post('withdrawals/500'), 500);
  assert.deepEqual(
    await notes(),
    ['opened', 'withdrew 30', 'large'],
    'Old code rolls back with the unit.',
  );
  assert.equal(await balance(), 70);

  const statuses = await Promise.all(Array.from({ length: 5 }, () => post('withdrawals/20')));
  assert.deepEqual(statuses.sort(), [201, 201, 201, 500, 500], 'No update is lost.');
  assert.deepEqual(await notes(), [
    'opened',
    'withdrew 30',
    'large',
    ...Array(3).fill('withdrew 20'),
  ]);
  assert.deepEqual(app.get(Statement).amounts, [30, 20, 20, 20], 'The bus hears only of commits.');

  await app.get<Ambit>(AMBIT).close();
  assert.equal(await balance(), 10, "The data source outlives Ambit, since it is the app's.");
  await app.close();
  console.log('adopted');
}

void main();
