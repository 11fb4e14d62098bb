// What each installed copy must do. DATABASE_URL names an empty database, or is empty for PGlite.
import assert from 'node:assert/strict';
import { createAmbit } from 'ambit-uow';
import { outbox, outboxMigrations } from 'ambit-uow/outbox';
import { memory } from 'ambit-uow/testing';
import { embedded, postgres } from 'ambit-uow/typeorm';
import { quickstart } from '../quickstart/quickstart.js';
import { checkAggregates } from './aggregates.js';
import { checkDurableEvents } from './durable-events.js';
import { CreateShop, entities } from './shop.js';
import { checkSql } from './sql.js';

export const scenarios: Record<string, () => Promise<void>> = {
  async 'the quickstart'() {
    const lines: string[] = [];
    await quickstart((line) => lines.push(line));
    assert.equal(lines.join('\n'), 'Only 9 of jam left.\ntea: 7\njam: 9');
  },

  async 'the contract, in memory'() {
    const ambit = await createAmbit({ databases: { main: memory({ entities }) } });
    await checkAggregates(ambit);
    await ambit.close();
  },

  async 'the contract, in SQL'() {
    const url = process.env['DATABASE_URL'];
    const options = { entities, migrations: [...outboxMigrations, CreateShop] };
    const main = url ? postgres({ url, poolSize: 4, ...options }) : embedded(options);
    const ambit = await createAmbit({ databases: { main }, plugins: [outbox()] });
    try {
      await checkAggregates(ambit);
      await checkSql(ambit);
      await checkDurableEvents(ambit);
    } finally {
      await ambit.close();
    }
  },
};
