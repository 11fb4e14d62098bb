import { createTestDatabase, startProxy } from '@tools/postgres';
import { withClient } from '@tools/postgres/server';
import { createAmbit } from 'ambit-uow';
import { historyMigrations } from 'ambit-uow/outbox';
import { postgres, twoPhaseMigrations } from 'ambit-uow/typeorm';
import { EntitySchema } from 'typeorm';
import { schema } from './bank.js';

export class Invoice {
  constructor(public id: string) {}
}

const invoices = new EntitySchema<Invoice>({
  name: 'Invoice',
  target: Invoice,
  columns: { id: { type: 'text', primary: true } },
});

/** The bank as the home, and a billing database behind a proxy, for the enclosing `describe`. */
export function useTwoDatabases() {
  let home: any, billing: any, proxy: any;
  beforeAll(async () => {
    [home, billing] = [await createTestDatabase(), await createTestDatabase()];
    proxy = await startProxy(billing.url);
  });
  afterAll(async () => {
    await proxy.close();
    await Promise.all([home.drop(), billing.drop()]);
  });
  return {
    open: (plugins: any[]) =>
      createAmbit({
        plugins,
        onWarning: () => undefined,
        databases: {
          home: postgres({
            ...schema,
            url: home.url,
            migrations: [...schema.migrations, ...twoPhaseMigrations],
          }),
          billing: postgres({
            url: proxy.url,
            entities: [invoices],
            synchronize: true,
            migrations: [...historyMigrations, ...twoPhaseMigrations],
          }),
        },
      }),
    /** Runs a commit that stops between its phases, as if its process had died there. */
    async leavingPrepared(commit: () => Promise<unknown>) {
      const cut = proxy.cutOn({ from: 'client', match: 'commit prepared' });
      await commit();
      await cut;
      const { rows } = await withClient(billing.url, (client) =>
        client.query('select from pg_prepared_xacts where database = current_database()'),
      );
      expect(rows).toHaveLength(1);
    },
  };
}
