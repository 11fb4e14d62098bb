import { AsyncResource } from 'node:async_hooks';
import { failureOf, gate } from '@ambit/testing/stores';
import { EventPublisher } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Do, DoHandler, onCommand, onEvent, onQuery, take, Take, TakeHandler } from './handlers.js';
import { Item, Taken, useShop } from './shop.js';

class Ask extends Do {}
class Hurry extends Do {}
class TakeAnyway extends Take {}

const shop = useShop();
const ENDED = { code: 'SCOPE_ENDED' };
const fail = () => Promise.reject(new Error('No.'));

async function start() {
  const heard: number[] = [];
  const buses = await shop.start([
    DoHandler,
    TakeHandler,
    onCommand(TakeAnyway, take, Pipeline({ propagation: 'requires-new' })),
    onCommand(Hurry, ({ work }) => work(), Pipeline({ timeout: 300 })),
    onQuery(Ask, ({ work }) => work()),
    onEvent(Taken, ({ quantity }) => heard.push(quantity)),
  ]);
  const { ambit } = shop.db;
  let inScope;
  return {
    ...buses,
    ambit,
    heard,
    /** Keeps the caller's async context, as a timer does. */
    capture: () => void (inScope = AsyncResource.bind((work) => work())),
    /** Publishes an event and sends a command from that context. */
    sendLate: (command = new Take(1, 'b')) =>
      inScope(() => {
        const events = [new Taken('a', 100)];
        buses.events.publishAll(events);
        events.length = 0;
        return buses.commands.execute(command);
      }),
    places: {
      unit: (work) => ambit.run(work),
      'released savepoint': (work) => ambit.run(work, { propagation: 'nested' }),
      query: (work) => buses.queries.execute(new Ask(work)),
    },
  };
}

describe.each(['unit', 'released savepoint', 'query'])('a late message from a %s', (place) => {
  it('is refused after a rollback', async () => {
    const { commands, places, capture, sendLate, heard, unhandled } = await start();
    await failureOf(commands.execute(new Do(() => places[place](capture).then(fail))));
    await expect(sendLate()).rejects.toMatchObject(ENDED);
    expect([heard, await shop.stock('b')]).toEqual([[], 10]);
    expect(unhandled).toMatchObject([{ cause: { quantity: 100 }, exception: ENDED }]);
  });

  it('is sent after a commit', async () => {
    const { commands, places, capture, sendLate, heard } = await start();
    await commands.execute(new Do(() => places[place](capture)));
    await sendLate();
    expect([heard, await shop.stock('b')]).toEqual([[100, 1], 9]);
  });

  it('shares the fate of a unit that is still open', async () => {
    const { commands, places, capture, sendLate, heard } = await start();
    const work = () => places[place](capture).then(() => sendLate());
    await expect(commands.execute(new Do(() => work().then(fail)))).rejects.toThrow('No.');
    expect([heard, await shop.stock('b')]).toEqual([[], 10]);
    await commands.execute(new Do(work));
    expect([heard, await shop.stock('b')]).toEqual([[100, 1], 9]);
  });
});

describe('a late message', () => {
  it.each([
    ['sent if it succeeds', 1, 9, [1, 1, 100]],
    ['refused if it fails', -3, 10, []],
  ])('waits for a commit under way, and is %s', async (_, quantity, stock, events) => {
    const { ambit, commands, capture, sendLate, heard } = await start();
    let late;
    const work = () => {
      capture();
      ambit.current().enlist({ prepare: () => void (late = sendLate().catch((error) => error)) });
      return commands.execute(new Take(quantity));
    };
    await commands.execute(new Do(work)).catch(() => {});
    expect(await late).toEqual(stock === 9 ? 9 : expect.objectContaining(ENDED));
    expect([heard.sort(), await shop.stock('b')]).toEqual([events, stock]);
  });

  it('is refused from the rest of a handler that timed out', async () => {
    const { app, ambit, commands, heard } = await start();
    const [timedOut, finished] = [gate<void>(), gate<unknown>()];
    const work = async () => {
      const item = app.get(EventPublisher).mergeObjectContext(new Item('c'));
      ambit.repository(Item).add(item);
      item.take(1);
      await timedOut.opened;
      item.commit();
      finished.open(await failureOf(commands.execute(new Take(1, 'b'))));
    };
    await expect(commands.execute(new Hurry(work))).rejects.toMatchObject({ code: 'TIMEOUT' });
    timedOut.open();
    expect(await finished.opened).toMatchObject(ENDED);
    expect([heard, await shop.stock('b')]).toEqual([[], 10]);
  });

  it('is refused from savepoints that were still running when their unit was aborted', async () => {
    const { ambit, places, capture, sendLate, heard } = await start();
    const [abort, resume] = [new AbortController(), gate<void>()];
    const nested = places['released savepoint'];
    const hang = () => (abort.abort(), resume.opened);
    const work = () => nested(() => (capture(), nested(hang)));
    await failureOf(ambit.run(work, { signal: abort.signal }));
    await expect(sendLate()).rejects.toMatchObject(ENDED);
    resume.open();
    expect(heard).toEqual([]);
  });

  it('is refused from a savepoint that was rolled back, though its unit committed', async () => {
    const { ambit, places, capture, sendLate, heard } = await start();
    await ambit.run(() => failureOf(places['released savepoint'](() => (capture(), fail()))));
    await expect(sendLate()).rejects.toMatchObject(ENDED);
    expect(heard).toEqual([]);
  });

  it('is sent after a rollback if its handler always has a unit of its own', async () => {
    const { ambit, capture, sendLate } = await start();
    await failureOf(ambit.run(() => (capture(), fail())));
    expect(await sendLate(new TakeAnyway(1, 'b'))).toBe(9);
  });
});

describe('a query handler', () => {
  it('publishes with the command that asked it, or at once if none did', async () => {
    const { commands, events, places, heard } = await start();
    const ask = (quantity) => places.query(() => events.publish(new Taken('a', quantity)));
    await failureOf(commands.execute(new Do(() => ask(1).then(fail))));
    await commands.execute(new Do(() => ask(2).then(() => expect(heard).toEqual([]))));
    await ask(3);
    expect(heard).toEqual([2, 3]);
  });

  it('can send only a command that has a unit of its own', async () => {
    const { commands, places } = await start();
    const send = (command) => places.query(() => commands.execute(command));
    await expect(send(new Take(1))).rejects.toMatchObject({ code: 'READ_ONLY' });
    expect(await send(new TakeAnyway(1))).toBe(9);
  });
});
