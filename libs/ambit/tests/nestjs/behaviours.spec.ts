import { Inject } from '@nestjs/common';
import { z } from 'zod';
import { Pipeline, PipelineBehaviour, type BehaviourOptions, type Call } from 'ambit-uow/nestjs';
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
import { Items, useShop } from './shop.js';

const shop = useShop();
const as = <T>(user: any, work: () => T) => shop.db.ambit.request(work, { user });

describe('validation', () => {
  it('refuses a message before its handler runs, and says where each fault is', async () => {
    const validate = z.object({ quantity: z.number().positive(), id: z.string().length(1) });
    const { commands } = await shop.start([onCommand(Take, take, Pipeline({ validate }))]);

    await expect(commands.execute(new Take(-1, 'abc'))).rejects.toMatchObject({
      code: 'INVALID_MESSAGE',
      message: expect.stringMatching(/^Take is not valid: quantity: .*; id: /),
      issues: [{ path: ['quantity'] }, { path: ['id'] }],
    });
    expect(await commands.execute(new Take(1))).toBe(9);
  });

  it('takes any Standard Schema, for queries too, and keeps its message short', async () => {
    const issues = Array.from({ length: 1000 }, (_, key) => ({ message: 'No', path: [{ key }] }));
    const validate = { '~standard': { validate: async () => ({ issues }) } };
    const { queries } = await shop.start([onQuery(Peek, () => 1, Pipeline({ validate }))]);
    await expect(queries.execute(new Peek())).rejects.toThrow('4: No; and 995 more');
  });
});

describe('authorization', () => {
  const outcome = (promise: Promise<unknown>) =>
    promise.then(
      () => 'allowed',
      (error) => error.code,
    );

  it.each([
    [['clerk', 'admin'], undefined, 'UNAUTHENTICATED'],
    [['clerk', 'admin'], { id: 'u' }, 'FORBIDDEN'],
    [['clerk', 'admin'], { id: 'u', roles: ['adm'] }, 'FORBIDDEN'],
    [['clerk', 'admin'], { id: 'u', roles: ['viewer', 'admin'] }, 'allowed'],
    [[], { id: 'u', roles: ['admin'] }, 'FORBIDDEN'],
    ['anyone', undefined, 'allowed'],
    [async (user: any, { id }: Take) => user.id === id, { id: 'a' }, 'allowed'],
    [async (user: any, { id }: Take) => user.id === id, { id: 'b' }, 'FORBIDDEN'],
    [() => 'yes', { id: 'a' }, 'FORBIDDEN'],
    [undefined, { id: 'u', roles: ['clerk'] }, 'FORBIDDEN'],
    [undefined, { id: 'u', roles: ['owner'] }, 'allowed'],
  ])('with %p, for %j, is %s', async (authorize: any, user, expected) => {
    const handler = onCommand(Take, take, Pipeline({ authorize }));
    const { commands } = await shop.start([handler], { commands: { authorize: ['owner'] } });
    expect(await outcome(as(user, () => commands.execute(new Take(1))))).toBe(expected);
    expect(await shop.stock()).toBe(expected === 'allowed' ? 9 : 10);
  });

  it('also guards queries, and a command that a handler sends', async () => {
    const guarded = onCommand(Take, take, Pipeline({ authorize: ['admin'] }));
    const { commands, queries } = await shop.start([DoHandler, guarded, PeekHandler], {
      queries: { authorize: () => true },
    });
    const indirect = new Do(() => commands.execute(new Take(1)));
    expect(await outcome(as({ id: 'u' }, () => commands.execute(indirect)))).toBe('FORBIDDEN');
    expect(await outcome(queries.execute(new Peek()))).toBe('UNAUTHENTICATED');
  });
});

describe("an application's own behaviour", () => {
  let log: string[];
  const logging = (label: string, options: BehaviourOptions) => {
    @PipelineBehaviour(options)
    class Logging {
      handle(_: Call, next: () => Promise<unknown>) {
        log.push(label);
        return next();
      }
    }
    return Object.defineProperty(Logging, 'name', { value: label });
  };
  beforeEach(() => void (log = []));

  it('runs at its place, whatever the order of providers, and inside the unit once per attempt', async () => {
    const handler = onCommand(
      Take,
      async (command, items) => {
        await take(command, items);
        if (log.push('handler') < 10) await shop.interfere();
      },
      Pipeline({
        validate: { '~standard': { validate: () => ({ value: log.push('validation') }) } },
        authorize: () => log.push('authorization') > 0,
        retry: 1,
      }),
    );
    const { commands } = await shop.start([
      logging('inner', { before: 'handler' }),
      logging('b', {}),
      logging('a', {}),
      logging('z', { order: -1 }),
      logging('second', { before: 'authorization' }),
      logging('first', { before: 'validation' }),
      handler,
    ]);

    await as({ id: 'u' }, () => commands.execute(new Take(1)));

    expect(log.join(' ')).toBe(
      'first validation second authorization z a b inner handler inner handler',
    );
  });

  it('sees only the kind and the classes that it names', async () => {
    const { commands, queries } = await shop.start([
      logging('query', { kind: 'query' }),
      logging('take', { messages: [Take] }),
      ...[TakeHandler, DoHandler, PeekHandler],
    ]);
    await commands.execute(new Do(() => undefined));
    await commands.execute(new Take(1));
    await queries.execute(new Peek());
    expect(log).toEqual(['take', 'query']);
  });

  it('can inject, change the result, and fail the unit from inside it', async () => {
    @PipelineBehaviour({ before: 'handler' })
    class KeepFive {
      constructor(@Inject(Items) readonly items: Items) {}
      async handle({ kind, name, handler }: Call, next: () => Promise<unknown>) {
        await next();
        if ((await this.items.get('a')).stock < 5) throw new Error('Keep five.');
        return [kind, name, handler];
      }
    }
    const { commands } = await shop.start([KeepFive, TakeHandler]);
    expect(await commands.execute(new Take(5))).toEqual(['command', 'Take', TakeHandler]);
    await expect(commands.execute(new Take(1))).rejects.toThrow('Keep five.');
    expect(await shop.stock()).toBe(5);
  });
});
