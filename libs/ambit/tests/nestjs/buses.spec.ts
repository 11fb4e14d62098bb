import { failureOf, gate } from '@ambit/testing/stores';
import { Inject, Injectable, Scope } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { AsyncContext, CommandBus, CommandHandler, CqrsModule } from '@nestjs/cqrs';
import { itOnServer } from '@tools/postgres';
import { UnitOfWork } from 'ambit-uow';
import { Pipeline } from 'ambit-uow/nestjs';
import {
  Do,
  DoHandler,
  onCommand,
  onQuery,
  Peek,
  PeekHandler,
  take,
  Take,
  TakeHandler,
} from './handlers.js';
import { Items, moduleOf, useShop } from './shop.js';

const shop = useShop({ proxy: true });

/** Takes stock, and loses its first `times` commits. */
function losing(times: number) {
  return async (command: Take, items: Items) => {
    const left = await take(command, items);
    if (times-- > 0) await shop.interfere();
    return left;
  };
}

describe('a command', () => {
  it('commits what its handler changed, and gives its result', async () => {
    const { commands } = await shop.start([TakeHandler]);
    expect(await commands.execute(new Take(3))).toBe(7);
    expect(await shop.stock()).toBe(7);
  });

  itOnServer('costs its load and one more round trip', async () => {
    const { commands } = await shop.start([TakeHandler], { commands: { retry: 3 } });
    shop.db.proxy.reset();
    await commands.execute(new Take(1));
    expect(shop.db.proxy.roundTrips).toBe(2);
  });

  it('joins the unit of the handler that sent it, with no warning about the defaults', async () => {
    const handlers = [DoHandler, onCommand(Take, take, Pipeline({ retry: 2, lockTimeout: 50 }))];
    const { commands } = await shop.start(handlers, { commands: { retry: 3 } });
    const both = new Do(async () => {
      await commands.execute(new Take(1, 'a'));
      await commands.execute(new Take(99, 'b'));
    });
    await expect(commands.execute(both)).rejects.toThrow('Out of stock.');
    expect(await shop.stock()).toBe(10);
    expect(shop.db.warnings).toEqual([]);
  });

  it('is retried as the module says, and announced to subscribers once', async () => {
    const { commands } = await shop.start([onCommand(Take, losing(1))], { commands: { retry: 2 } });
    const announced: unknown[] = [];
    commands.subscribe((command) => announced.push(command));
    await commands.execute(new Take(1));
    expect([await shop.stock(), announced.length]).toEqual([9, 1]);
  });

  it("takes its handler's options over the module's", async () => {
    const handler = onCommand(Take, losing(1), Pipeline({ retry: 0 }));
    const { commands } = await shop.start([handler], { commands: { retry: 2 } });
    await expect(commands.execute(new Take(1))).rejects.toMatchObject({ code: 'CONFLICT' });
  });

  it.each([
    ['requires-new', 9],
    ['required', 10],
  ] as const)('with propagation %s leaves %d when its sender fails', async (propagation, left) => {
    const { commands } = await shop.start([
      DoHandler,
      onCommand(Take, take, Pipeline({ propagation })),
    ]);
    await failureOf(
      commands.execute(
        new Do(() => commands.execute(new Take(1)).then(() => Promise.reject('No.'))),
      ),
    );
    expect(await shop.stock()).toBe(left);
  });

  it('can be left outside any unit, so that handlers move over one at a time', async () => {
    const moved = onCommand(Take, take, Pipeline({ propagation: 'required' }));
    const settings = { commands: { propagation: 'supports', retry: 3 } };
    const { commands } = await shop.start([DoHandler, moved], settings);
    await commands.execute(new Take(1));
    await expect(
      commands.execute(new Do(() => shop.db.ambit.current().flush())),
    ).rejects.toMatchObject({ code: 'NO_SCOPE' });
    expect([await shop.stock(), shop.db.warnings]).toEqual([9, []]);
  });

  it('gets a unit of its own when a timer sends it after the first has ended', async () => {
    const { commands } = await shop.start([DoHandler, TakeHandler]);
    const ended = gate();
    let late;
    await commands.execute(
      new Do(() => void (late = ended.opened.then(() => commands.execute(new Take(2))))),
    );
    ended.open();
    expect(await late).toBe(8);
  });

  it('opens only the scope that @UnitOfWork asks for', async () => {
    const body = losing(1);
    @CommandHandler(Take)
    class Handler {
      constructor(@Inject(Items) readonly items: Items) {}
      @UnitOfWork({ retry: 1 })
      execute(command: Take) {
        return body(command, this.items);
      }
    }
    const { commands } = await shop.start([Handler]);
    expect(await commands.execute(new Take(1))).toBe(9);
  });

  it('has a unit on the second bus that a bare CqrsModule makes', async () => {
    @Injectable()
    class Sender {
      constructor(@Inject(CommandBus) readonly bus: CommandBus) {}
    }
    const feature = moduleOf({ imports: [CqrsModule], providers: [Sender] });
    const { app } = await shop.start([TakeHandler], {}, [feature]);
    expect(new Set(app.get(CommandBus, { each: true })).size).toBe(2);
    expect(await app.get(Sender).bus.execute(new Take(1))).toBe(9);
  });
});

describe('a query', () => {
  it('gives frozen results, and cannot write', async () => {
    class Meddle {}
    const meddle = onQuery(Meddle, () => shop.db.ambit.current().sql('delete from items'));
    const { queries } = await shop.start([PeekHandler, meddle]);
    expect(Object.isFrozen(await queries.execute(new Peek()))).toBe(true);
    await expect(queries.execute(new Meddle())).rejects.toMatchObject({ code: 'READ_ONLY' });
  });

  it('sees the changes of the command that sent it', async () => {
    const { commands, queries } = await shop.start([DoHandler, TakeHandler, PeekHandler], {
      queries: { snapshot: true },
    });
    const seen = await commands.execute(
      new Do(() => commands.execute(new Take(4)).then(() => queries.execute(new Peek()))),
    );
    expect(seen.stock).toBe(6);
  });
});

describe('a request-scoped handler', () => {
  function scoped(body: (command: Take, items: Items) => unknown) {
    const log: string[] = [];
    let made = 0;
    @Injectable()
    class Singleton {
      [Symbol.dispose] = () => log.push('dispose singleton');
    }
    @Injectable({ scope: Scope.REQUEST })
    class Session {
      readonly number = ++made;
      constructor(@Inject(REQUEST) readonly request: unknown) {}
      [Symbol.dispose] = () => log.push(`dispose session ${this.number}`);
    }
    @CommandHandler(Take)
    class Handler {
      constructor(
        @Inject(Items) readonly items: Items,
        @Inject(Session) readonly session: Session,
        @Inject(Singleton) readonly singleton: Singleton,
      ) {}
      async execute(command: Take) {
        log.push(`run ${this.session.number}`);
        await body(command, this.items);
        return this.session.request;
      }
      async [Symbol.asyncDispose]() {
        log.push(`dispose handler ${this.session.number}`);
      }
    }
    return { log, providers: [Singleton, Session, Handler] };
  }
  const life = (n: number) => [`dispose handler ${n}`, `dispose session ${n}`];

  it('is released after its message, before what it depends on, also after a failure', async () => {
    const { log, providers } = scoped(take);
    const { commands } = await shop.start(providers);
    const command = new Take(6);
    await commands.execute(command);
    await failureOf(commands.execute(command));
    expect(log).toEqual(['run 1', ...life(1), 'run 2', ...life(2)]);
  });

  it('is made afresh for each attempt', async () => {
    const { log, providers } = scoped(losing(1));
    const { commands } = await shop.start(providers, { commands: { retry: 1 } });
    await commands.execute(new Take(1));
    expect(log).toEqual(['run 1', 'run 2', ...life(1), ...life(2)]);
  });

  it("is shared and kept in a context that is the caller's", async () => {
    const { log, providers } = scoped(take);
    const { commands } = await shop.start(providers);
    const context = new AsyncContext();
    await commands.execute(new Take(1), context);
    expect(await commands.execute(new Take(1), context)).toBe(context);
    expect(log).toEqual(['run 1', 'run 1']);
  });
});
