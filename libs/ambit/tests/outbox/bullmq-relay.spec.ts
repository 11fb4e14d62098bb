import { failureOf } from '@ambit/testing/stores';
import { itWithRedis, startRedis } from '@tools/postgres';
import type { Ambit } from 'ambit-uow';
import { outboxOf } from 'ambit-uow/outbox';
import { Queue, Worker } from 'bullmq';
import { until, useBank } from './bank.js';

// docs/recipes.md shows this function.
function relayTo(queue: Queue, ambit: Ambit): void {
  outboxOf(ambit).on(
    Object,
    (data, { tenant }, { id, type, version }) =>
      queue.add(type!, { data, version, tenant }, { jobId: id }),
    { name: 'relay.bullmq', ordered: true },
  );
}

describe('a relay to BullMQ', () => {
  const bank = useBank();

  itWithRedis(
    'gives the queue each committed event once, also if it is delivered twice',
    async () => {
      const redis = await startRedis();
      const connection = { host: '127.0.0.1', port: Number(new URL(redis.url).port) };
      const queue = new Queue('events', { connection });
      let worker: Worker | undefined;
      try {
        relayTo(queue, bank.ambit);
        await bank.ambit.request(() => bank.deposit('a', 1), { tenant: 'north' });
        const failing = async () => {
          (await bank.accounts.get('a')).deposit(2);
          throw new Error('No.');
        };
        await failureOf(bank.ambit.run(failing));

        // The job is added, and then the message's own commit fails.
        await bank.db.sql('alter table ambit.inbox add constraint shut check (false)');
        await bank.outbox.drain();
        expect([await queue.count(), bank.db.warnings.length]).toEqual([1, 1]);
        await bank.db.sql('alter table ambit.inbox drop constraint shut');
        await bank.deposit('b', 3);
        await bank.skipAhead();
        await bank.outbox.drain();
        expect(await bank.outbox.backlog()).toEqual({ due: 0, delayed: 0, running: 0, dead: 0 });
        expect(await queue.count()).toBe(2);

        const jobs: unknown[] = [];
        worker = new Worker('events', async ({ name, data }) => void jobs.push([name, data]), {
          connection,
        });
        await until(() => jobs.length === 2);
        expect(jobs).toEqual([
          ['Deposited', { data: { accountId: 'a', amount: 1 }, version: 1, tenant: 'north' }],
          ['Deposited', { data: { accountId: 'b', amount: 3 }, version: 1 }],
        ]);
      } finally {
        await Promise.all([worker?.close(), queue.close()]).finally(redis.stop);
      }
    },
  );
});
