import { setTimeout } from 'node:timers/promises';
import { AddSample, openDesk } from '@desk/composition';
import { ListOrders } from '@desk/sales/application';
import { GetShipment } from '@desk/shipping/application';
import { createTestDatabase, itOnServer } from '@tools/postgres';
import { startWorker } from './start-worker.js';

describe('the worker', () => {
  it('says where it runs on the embedded database', async () => {
    await expect(startWorker({})).rejects.toThrow('inside npm start');
  });

  itOnServer('delivers what was queued before it started, and answers its probes', async () => {
    const database = await createTestDatabase();
    const env = { DATABASE_URL: database.url, WORKER_PORT: '0' };
    const desk = await openDesk(env);
    const ask = (query) => desk.asSystem(() => desk.queries.execute(query));
    await desk.asSystem(() => desk.commands.execute(new AddSample()));
    const { items } = await ask(new ListOrders({ limit: 1 }));
    const shipment = () => ask(new GetShipment(items[0].id));
    expect(await shipment()).toBeUndefined();

    const worker = await startWorker(env);
    try {
      for (let tries = 0; tries < 400 && !(await shipment()); tries++) await setTimeout(50);
      expect((await shipment()).status).toBe('pending');
      const [origin] = /http:\/\/[^/]+/.exec(worker.greeting);
      const answers = await Promise.all(
        ['/health', '/ready', '/'].map((path) => fetch(origin + path)),
      );
      expect(answers.map(({ status }) => status)).toEqual([200, 200, 404]);
    } finally {
      await Promise.all([worker.stop(), desk.close()]);
      await database.drop();
    }
  });
});
