import { EventPublisher, EventsHandler } from '@nestjs/cqrs';
import { context, propagation, trace } from '@opentelemetry/api';
import * as api from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { W3CTraceContextPropagator } from '@opentelemetry/core';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { openTelemetry } from 'ambit-uow';
import {
  history,
  historyMigrations,
  historyOf,
  idempotency,
  idempotencyMigrations,
  outbox,
  outboxMigrations,
  outboxOf,
} from 'ambit-uow/outbox';
import { CommandScheduler, Durable, Pipeline } from 'ambit-uow/nestjs';
import { Do, DoHandler, onCommand, onEvent, take, Take } from './handlers.js';
import { Item, Taken, useShop } from './shop.js';

const spans = new InMemorySpanExporter();
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
trace.setGlobalTracerProvider(
  new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(spans)] }),
);
propagation.setGlobalPropagator(new W3CTraceContextPropagator());
afterAll(() => [context, propagation, trace].forEach((global) => global.disable()));

const shop = useShop({
  migrations: [...outboxMigrations, ...idempotencyMigrations, ...historyMigrations],
  ambit: {
    plugins: [outbox(), idempotency(), history({ aggregates: [Item] }), openTelemetry(api)],
  },
});

describe('the buses, with the outbox', () => {
  class Expire {
    constructor(readonly id: string) {}
  }
  const clerk = { user: { id: 'ada', roles: ['clerk'] } };
  const drain = () => outboxOf(shop.db.ambit).drain();
  let buses: Awaited<ReturnType<typeof shop.start>>;
  let isolation: unknown;

  // A durable handler cannot be taken off an Ambit, so the tests share one application.
  beforeAll(async () => {
    const mirror = ({ id, quantity }: Taken) =>
      id === 'a' && buses.commands.execute(new Take(quantity, 'b'));
    const expire = async ({ id }: Expire, items: any) => {
      isolation = await shop.db.ambit.current().sql('show transaction_isolation');
      (await items.get(id)).stock = 0;
    };
    buses = await shop.start(
      [
        DoHandler,
        onCommand(Take, take, Pipeline<Take>({ idempotencyKey: ({ key }) => key })),
        onEvent(Taken, mirror, Durable('mirror', { ordered: true })),
        onCommand(
          Expire,
          expire,
          Durable('expire', { retries: 0 }),
          Pipeline({ authorize: ['clerk'], isolation: 'serializable' }),
        ),
      ],
      { commands: { retry: 3 } },
      [],
      afterAllTests,
    );
  });
  const afterAllTests: { close(): Promise<void> }[] = [];
  afterAll(() => afterAllTests[0].close());

  it('run a keyed command once, and its durable handler once, in the worker', async () => {
    const send = (command: Take) =>
      shop.db.ambit.request(() => buses.commands.execute(command), clerk);
    expect([await send(new Take(3, 'a', 'k')), await send(new Take(3, 'a', 'k'))]).toEqual([7, 7]);
    await expect(send(new Take(4, 'a', 'k'))).rejects.toMatchObject({ code: 'KEY_REUSED' });
    expect(await shop.stock('b')).toBe(10);

    await drain();

    expect([await shop.stock('a'), await shop.stock('b')]).toEqual([7, 7]);
    const entries = await Promise.all(
      ['a', 'b'].map((id) => historyOf(shop.db.ambit).of(Item, id)),
    );
    expect(entries).toMatchObject([
      [{ name: 'Take', user: 'ada' }],
      [{ name: 'mirror', user: 'ada' }],
    ]);
    expect(shop.db.warnings).toEqual([]);
  });

  it('know the aggregate of an event that `commit()` published', async () => {
    const work = async () => {
      const item = buses.app
        .get(EventPublisher)
        .mergeObjectContext(await shop.db.ambit.repository(Item).get('a'));
      item.take(2);
      item.commit();
    };
    await buses.commands.execute(new Do(work));
    await drain();
    expect(await shop.stock('b')).toBe(8);
  });

  it('send a delayed command through its pipeline, as the user who scheduled it', async () => {
    const scheduler = buses.app.get(CommandScheduler);
    await shop.db.ambit.request(async () => {
      await scheduler.schedule(new Expire('a'));
      await scheduler.schedule(new Expire('b'), { key: 'b' });
      await scheduler.cancel('b');
    }, clerk);
    await scheduler.schedule(new Expire('b'));

    await drain();

    expect([await shop.stock('a'), await shop.stock('b')]).toEqual([0, 10]);
    expect(isolation).toEqual([{ transaction_isolation: 'serializable' }]);
    expect(await outboxOf(shop.db.ambit).deadLetters()).toMatchObject([
      { error: expect.stringContaining('needs a user') },
    ]);
  });

  it('refuse a durable command that would commit apart from its inbox row', async () => {
    class Escape {}
    const handler = onCommand(
      Escape,
      take,
      Durable('escape'),
      Pipeline({ propagation: 'requires-new' }),
    );
    await expect(shop.start([handler])).rejects.toThrow('must join the unit');
  });

  it('keep a command and what it causes in one trace', async () => {
    spans.reset();
    await buses.commands.execute(new Take(1));
    const [first] = spans.getFinishedSpans().filter(({ name }) => name.includes('Take'));

    await drain();

    const caused = spans.getFinishedSpans().filter(({ name }) => name.includes('mirror'));
    expect(caused.length).toBeGreaterThan(0);
    expect(new Set(caused.map((span) => span.spanContext().traceId))).toEqual(
      new Set([first.spanContext().traceId]),
    );
  });
});

describe('relays and schedules', () => {
  const shop = useShop({ migrations: outboxMigrations, ambit: { plugins: [outbox()] } });
  class Restock {}

  it('get every event, and send a recurring command through its pipeline', async () => {
    const relayed: unknown[] = [];
    @EventsHandler(Object)
    @Durable('relay')
    class Relay {
      handle(data: object, { type }: any) {
        relayed.push([type, data]);
      }
    }
    const repeat = {
      cron: `0 ${(new Date().getUTCHours() + 12) % 24} * * *`,
      command: () => new Restock(),
      user: { id: 'cron', roles: ['clerk'] },
    };
    const restock = onCommand(
      Restock,
      (_, items) => take(new Take(2), items),
      Durable('restock', { repeat }),
      Pipeline({ authorize: ['clerk'] }),
    );
    const { events } = await shop.start([Relay, restock]);
    await events.publish(new Expired('b'));
    await outboxOf(shop.db.ambit).drain();
    await shop.db.sql(
      "update graphile_worker._private_known_crontabs set known_since = '2020-01-01'",
    );

    await outboxOf(shop.db.ambit).drain();

    expect(await shop.stock('a')).toBe(8);
    expect(relayed).toStrictEqual([
      ['Expired', { id: 'b' }],
      ['Taken', { id: 'a', quantity: 2 }],
    ]);
  });

  it('stop the start if a schedule is not valid', async () => {
    class Sweep {}
    const repeat = { cron: 'daily', command: () => new Sweep() };
    const starting = shop.start([onCommand(Sweep, take, Durable('sweep', { repeat }))]);
    await expect(starting).rejects.toThrow("The schedule of sweep, 'daily'");
  });
});

class Expired {
  constructor(readonly id: string) {}
}
