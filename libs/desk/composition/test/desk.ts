import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { outboxOf } from 'ambit-uow/outbox';
import { createTestDatabase, startProxy } from '@tools/postgres';
import { openDesk } from '../src/index.js';

/** A migrated desk whose worker runs only when a test says `deliver()`. */
export async function openTestDesk(settings = {}) {
  const database = await createTestDatabase();
  const proxy = database.url ? await startProxy(database.url) : undefined;
  const data = mkdtempSync(join(tmpdir(), 'desk-'));
  const desk = await openDesk({
    DATABASE_URL: proxy?.url,
    DESK_DATA: data,
    NODE_ENV: 'test',
    ...settings,
  });
  return {
    ambit: desk.ambit,
    proxy,
    send: (command) => desk.asSystem(() => desk.commands.execute(command)),
    ask: (query) => desk.asSystem(() => desk.queries.execute(query)),
    inUnit: (work) => desk.asSystem(() => desk.ambit.run(() => work(desk.commands))),
    deliver: () => outboxOf(desk.ambit).drain(),
    async close() {
      await desk.close();
      await proxy?.close();
      await database.drop();
      rmSync(data, { recursive: true });
    },
  };
}
