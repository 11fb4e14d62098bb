import { failureOf, gate } from '@ambit/testing/stores';
import { Injectable } from '@nestjs/common';
import { CqrsModule, EventPublisher, ofType, Saga } from '@nestjs/cqrs';
import {
  bufferTime,
  concatMap,
  debounceTime,
  defer,
  filter,
  map,
  mergeAll,
  Subject,
  type Observable,
} from 'rxjs';
import { InUnit } from 'ambit-uow/nestjs';
import { Do, DoHandler, onCommand, onEvent, take, Take, TakeHandler } from './handlers.js';
import { Item, moduleOf, Taken, useShop } from './shop.js';

const shop = useShop();
let heard: number[];
const Listener = onEvent(Taken, ({ quantity }) => heard.push(quantity));
beforeEach(() => void (heard = []));

function sagaOf(saga: (events: Observable<any>) => Observable<object>) {
  @Injectable()
  class Sagas {
    @Saga() restock = saga;
  }
  return Sagas;
}

describe('an ordinary events handler', () => {
  it('hears what an aggregate recorded, after the commit, and sees what it wrote', async () => {
    const seen = gate<number>();
    const reader = onEvent(Taken, (_, items) =>
      shop.db.ambit.read(async () => seen.open((await items.get('a')).stock)),
    );
    const { commands } = await shop.start([TakeHandler, reader]);
    await commands.execute(new Take(3));
    expect(await seen.opened).toBe(7);
  });

  it('hears nothing of a rollback or of an attempt that lost', async () => {
    const { commands, events } = await shop.start([DoHandler, TakeHandler, Listener], {
      commands: { retry: 1 },
    });
    let attempt = 0;
    const work = async () => {
      events.publish(new Taken('a', 100 + ++attempt));
      await commands.execute(new Take(attempt));
      if (attempt === 1) await shop.interfere();
      if (attempt === 3) throw new Error('No.');
    };
    await commands.execute(new Do(work));
    await failureOf(commands.execute(new Do(work)));
    expect(heard).toEqual([102, 2]);
  });

  it('hears once what `mergeObjectContext` and `commit` publish, with two buses too', async () => {
    const { app, commands } = await shop.start([DoHandler, Listener], {}, [
      moduleOf({ imports: [CqrsModule] }),
    ]);
    await commands.execute(
      new Do(async () => {
        const item = app
          .get(EventPublisher)
          .mergeObjectContext(await shop.db.ambit.repository(Item).get('a'));
        item.take(1);
        item.commit();
        item.take(2);
        expect(heard).toEqual([]);
      }),
    );
    expect([heard, await shop.stock()]).toEqual([[1, 2], 7]);
  });

  it('hears once what an aggregate from `mergeClassContext` commits, and it is stored', async () => {
    const { app, commands } = await shop.start([DoHandler, Listener]);
    const Merged = app.get(EventPublisher).mergeClassContext(Item);
    await commands.execute(
      new Do(() => {
        const item = new Merged('c');
        shop.db.ambit.repository(Item).add(item);
        item.take(1);
        item.commit();
      }),
    );
    expect([heard, await shop.stock('c')]).toEqual([[1], 9]);
  });

  it("hears once what a handler publishes from an aggregate's list", async () => {
    const { commands, events } = await shop.start([DoHandler, Listener]);
    await commands.execute(
      new Do(async () => {
        const item = await shop.db.ambit.repository(Item).get('a');
        item.take(1);
        events.publishAll(item.getUncommittedEvents());
      }),
    );
    expect(heard).toEqual([1]);
  });

  it('hears at once what is published outside a unit', async () => {
    const { events } = await shop.start([Listener]);
    events.publishAll([new Taken('a', 1), new Taken('a', 2)]);
    expect(heard).toEqual([1, 2]);
  });

  it('is reported when it throws once, and later events still flow', async () => {
    const flaky = onEvent(Taken, ({ quantity }) =>
      quantity === 1 ? Promise.reject('No.') : heard.push(quantity),
    );
    const { commands, unhandled } = await shop.start([TakeHandler, flaky]);
    for (const quantity of [1, 2]) await commands.execute(new Take(quantity));
    expect(unhandled).toEqual([{ cause: new Taken('a', 1), exception: 'No.' }]);
    expect([heard, await shop.stock()]).toEqual([[2], 7]);
  });
});

describe('a handler inside the unit', () => {
  const mirror = ({ id, quantity }: Taken, items: any) =>
    id === 'a' && take(new Take(quantity * 2, 'b'), items);

  it('runs once, commits with the command, and can roll it back', async () => {
    const { commands } = await shop.start([
      TakeHandler,
      Listener,
      onEvent(Taken, mirror, InUnit()),
    ]);
    await commands.execute(new Take(3));
    await expect(commands.execute(new Take(3))).rejects.toThrow('Out of stock.');
    expect([await shop.stock('a'), await shop.stock('b'), heard]).toEqual([7, 4, [3, 6]]);
  });

  it('gets a unit for an event from outside one, and its failure is reported', async () => {
    const { events, unhandled } = await shop.start([Listener, onEvent(Taken, mirror, InUnit())]);
    await events.publish(new Taken('a', 1));
    await failureOf(events.publish(new Taken('a', 99)));
    expect([await shop.stock('b'), heard]).toEqual([8, [1, 2]]);
    expect(unhandled).toMatchObject([
      { cause: { quantity: 99 }, exception: { message: 'Out of stock.' } },
    ]);
  });

  it('hears an event once though it names both its class and its base', async () => {
    class Stolen extends Taken {}
    const { events } = await shop.start([onEvent([Stolen, Taken], () => heard.push(0), InUnit())]);
    await events.publish(new Stolen('a', 1));
    expect(heard).toEqual([0]);
  });

  it('cannot cascade for ever', async () => {
    const again = onEvent(Taken, (_, items) => take(new Take(0), items), InUnit());
    const { commands } = await shop.start([TakeHandler, again]);
    await expect(commands.execute(new Take(1))).rejects.toMatchObject({ code: 'EVENT_CASCADE' });
    expect(await shop.stock()).toBe(10);
  });
});

describe('a saga', () => {
  it("is reported when it throws once, and later events still send its commands, as the cause's user", async () => {
    const done = gate<unknown>();
    const Sagas = sagaOf((events) =>
      events.pipe(
        ofType(Taken),
        filter(({ id }) => id === 'a'),
        map(({ quantity }) => {
          if (quantity === 1) throw new Error('No.');
          return new Take(quantity, 'b');
        }),
      ),
    );
    const handler = onCommand(Take, (command, items) => {
      const uow = shop.db.ambit.current();
      if (command.id === 'b') uow.afterCommit(() => done.open(uow.user));
      return take(command, items);
    });
    const { commands, unhandled } = await shop.start([handler, Sagas]);

    for (const quantity of [1, 2])
      await shop.db.ambit.request(() => commands.execute(new Take(quantity)), {
        user: { id: 'ada' },
      });

    expect(await done.opened).toEqual({ id: 'ada' });
    expect(unhandled).toMatchObject([{ cause: 'restock', exception: { message: 'No.' } }]);
    expect([await shop.stock('a'), await shop.stock('b')]).toEqual([7, 8]);
  });

  const asTenant = (tenant: string, work: () => unknown) =>
    shop.db.ambit.request(work, { tenant, user: { id: `${tenant}'s user` } });

  it.each([
    ['concatMap', (events) => events.pipe(concatMap(async (event) => event)), true],
    ['debounceTime', (events) => events.pipe(debounceTime(1)), true],
    ['bufferTime', (events) => events.pipe(bufferTime(1), mergeAll()), false],
  ])("with %s sends each command as its event's tenant", async (_, queue, hasUser) => {
    const [seen, done] = [{}, gate<void>()];
    const record = ({ id }: Taken) =>
      new Do(() => {
        const { tenant, user } = shop.db.ambit.current();
        seen[id] = [tenant, user?.id];
        if (Object.keys(seen).length === 2) done.open();
      });
    const { events } = await shop.start([DoHandler, sagaOf((all) => queue(all).pipe(map(record)))]);
    await Promise.all(['x', 'y'].map((id) => asTenant(id, () => events.publish(new Taken(id, 1)))));
    await done.opened;
    const expected = (id) => [id, hasUser ? `${id}'s user` : undefined];
    expect(seen).toEqual({ x: expected('x'), y: expected('y') });
  });

  it("drops a command that a shared source releases in another tenant's request", async () => {
    const shared = new Subject<object>();
    const { events, unhandled } = await shop.start([
      TakeHandler,
      sagaOf((all) => all.pipe(concatMap(() => shared))),
    ]);
    await asTenant('x', () => events.publish(new Taken('a', 1)));
    await asTenant('y', () => shared.next(new Take(1)));
    expect(unhandled).toMatchObject([{ exception: { code: 'SCOPE_MISMATCH' } }]);
    expect(await shop.stock()).toBe(10);
  });

  it('that fails with no event to blame is not started again', async () => {
    let starts = 0;
    await shop.start([sagaOf(() => defer(() => (++starts < 50 ? Promise.reject('No.') : [])))]);
    await new Promise(setImmediate);
    expect(starts).toBe(1);
  });
});
