import { failureOf, gate, useStore } from '@ambit/testing/stores';
import { AmbitError } from 'ambit-uow';
import { ASYNC_DISPOSE } from '@ambit/core/internal';
import { Account, entities } from './bank.js';

const db = useStore('memory', { entities });
let log: string[];
beforeEach(() => void (log = []));

class Client {
  #calls = 0;
  constructor(readonly label: string) {}
  call() {
    return `${this.label} ${++this.#calls}`;
  }
}

function logged(name: string, more: object = {}) {
  let made = 0;
  return {
    name,
    create: () => (log.push(`open ${name}`), new Client(`${name}${++made}`)),
    dispose: () => void log.push(`close ${name}`),
    ...more,
  };
}
const failing = (name: string) => logged(name, { dispose: () => Promise.reject(new Error(name)) });
const conflict = () => new AmbitError('CONFLICT', 'Stale.', { reason: 'version' });

describe('a scoped resource', () => {
  it('is made once, on first use, and disposed of in reverse order after the hooks', async () => {
    const [a, b] = [logged('a'), logged('b')];
    await db.ambit.run(async (uow) => {
      const first = uow.use(a);
      uow.use(b);
      expect(await db.ambit.run((inner) => inner.use(a))).toBe(first);
      expect(await db.ambit.read((inner) => inner.use(a))).toBe(first);
      uow.afterCommit(() => log.push(first.call()));
    });
    expect(log).toEqual(['open a', 'open b', 'a1 1', 'close b', 'close a']);
  });

  it('can be a plain function, whose instance disposes of itself', async () => {
    const file = async () => ({ [ASYNC_DISPOSE]: async () => void log.push('closed') });
    await db.ambit.read(async (uow) => {
      const [one, other] = await Promise.all([uow.use(file), uow.use(file)]);
      expect(one).toBe(other);
    });
    expect(log).toEqual(['closed']);
  });

  it('is disposed of before what it was made from, even if that was asked for later', async () => {
    const socket = logged('socket');
    const session = logged('session', {
      create: async (scope: any) => (await null, scope.use(socket), {}),
    });
    await db.ambit.request((request) => request.use(session));
    expect(log).toEqual(['open socket', 'close session', 'close socket']);
  });

  it('is disposed of when its scope ends while it is being made', async () => {
    const slow = logged('slow', { create: () => new Promise((made) => setImmediate(made, {})) });
    await db.ambit.run((uow) => void uow.use(slow));
    expect(log).toEqual(['close slow']);
  });

  it('does not hold up a scope that is out of time, and is disposed of when it comes', async () => {
    const [made, disposed, abort] = [gate<object>(), gate(), new AbortController()];
    const slow = { create: () => made.opened, dispose: () => disposed.open() };
    const work = (uow: any) => (
      uow.use(logged('a')),
      setImmediate(() => abort.abort()),
      uow.use(slow)
    );
    expect((await failureOf(db.ambit.run(work, { signal: abort.signal }))).code).toBe('TIMEOUT');
    expect(log).toEqual(['open a', 'close a']);
    made.open({});
    await disposed.opened;
  });

  it('is made again after a failure to make it', async () => {
    let tries = 0;
    const flaky = async () => (++tries === 1 ? Promise.reject(new Error('down')) : tries);
    await db.ambit.run(async (uow) => {
      await expect(uow.use(flaky)).rejects.toThrow('down');
      expect(await uow.use(flaky)).toBe(2);
    });
  });

  it("keeps the work's error, and still disposes of the rest", async () => {
    const work = db.ambit.request((request) => {
      [logged('a'), failing('b')].forEach((resource) => request.use(resource));
      throw new Error('first');
    });
    await expect(work).rejects.toThrow('first');
    expect(log).toContain('close a');
    expect(db.warnings).toMatchObject([{ code: 'DISPOSE_FAILED', cause: { message: 'b' } }]);
  });

  it('fails a request with the first failure to dispose, but never a commit', async () => {
    const useBoth = (scope: any) => void ['a', 'b'].forEach((name) => scope.use(failing(name)));
    await expect(db.ambit.request(useBoth)).rejects.toThrow('b');
    expect(db.warnings).toHaveLength(1);
    await db.ambit.run(useBoth);
    expect(db.warnings).toHaveLength(3);
  });

  it('is shared by the units of a request, unless it lives as long as a unit', async () => {
    const [shared, own] = [logged('shared'), logged('own', { lifetime: 'unit' })];
    const calls: string[] = [];
    await db.ambit.request(async (request) => {
      expect(() => request.use(own)).toThrow('lives as long as a unit');
      await db.ambit.run(
        (uow) => {
          if (calls.push(uow.use(shared).call(), uow.use(own).call()) === 2) throw conflict();
        },
        { retry: 1 },
      );
    });
    expect(calls).toEqual(['shared1 1', 'own1 1', 'shared1 2', 'own2 1']);
    expect(log.slice(-2)).toEqual(['close own', 'close shared']);
  });

  it('is never disposed of if the caller handed it in', async () => {
    const [resource, mine] = [logged('a', { lifetime: 'unit' }), new Client('mine')];
    await db.ambit.request(async (request) => {
      request.provide(resource, mine);
      expect(await db.ambit.run((uow) => uow.use(resource))).toBe(mine);
      expect(() => request.provide(resource, mine)).toThrow('already has');
    });
    expect([log, mine.call()]).toEqual([[], 'mine 1']);
  });

  it('says where it was made when it is used after its scope', async () => {
    const [client, method] = await db.ambit.run(function leakIt(uow) {
      const made = uow.use(logged('carrier'));
      return [made, made.call] as const;
    });
    expect(() => client.call()).toThrow(/`carrier` was used after its scope ended[^]*leakIt/);
    expect(() => method.call(client)).toThrow('after its scope ended');
  });

  it('works as a built-in or a frozen object does', async () => {
    await db.ambit.run((uow) => {
      expect([...uow.use(() => new Map()).set('a', 1)]).toEqual([['a', 1]]);
      expect(uow.use(() => Object.freeze({ two: () => 2 })).two()).toBe(2);
    });
  });

  it('refuses what is not a resource, a cycle, and a scope that has ended', async () => {
    const cyclic = (scope: any) => scope.use(cyclic);
    const ended = await db.ambit.run((uow) => {
      expect(() => uow.use(new Client('x') as any)).toThrow('must be a function, or an object');
      expect(() => uow.use(cyclic)).toThrow('needs itself');
      return uow;
    });
    expect(() => ended.use(logged('a'))).toThrow(expect.objectContaining({ code: 'SCOPE_ENDED' }));
  });
});

describe('a handle', () => {
  it('stands for the instance of whichever scope is current', async () => {
    const handle = db.ambit.handle((scope) => new Client(scope.tenant!));
    const { call } = await db.ambit.request(() => ({ call: handle.call }), { tenant: 'first' });
    const twice = async () => [call(), await db.ambit.run(() => handle.call()), handle.label];
    const results = await Promise.all(
      ['x', 'y'].map((tenant) => db.ambit.request(twice, { tenant })),
    );
    expect(results).toEqual([
      ['x 1', 'x 2', 'x'],
      ['y 1', 'y 2', 'y'],
    ]);
  });

  it("makes an async resource's methods async", async () => {
    const handle = db.ambit.handle(async () => new Client('late'));
    expect(await db.ambit.read(() => handle.call())).toBe('late 1');
  });

  it('can be awaited and probed by a container with no scope, but not used', async () => {
    const handle = await db.ambit.handle(logged('a'));
    expect((handle as any).onModuleInit).toBeUndefined();
    expect(() => handle.call()).toThrow(expect.objectContaining({ code: 'NO_SCOPE' }));
  });
});

describe('a request', () => {
  it('takes its tenant and user once, and gives them to units and their hooks', async () => {
    await db.ambit.request(async () => {
      Object.assign(db.ambit.currentRequest(), { tenant: 'a', user: { id: 'u' } });
      expect(() => (db.ambit.currentRequest().tenant = 'b')).toThrow('already has a tenant');
      await db.ambit.run((uow) => {
        log.push(`${uow.tenant} ${uow.user?.id}`);
        uow.afterCommit(() => db.ambit.read((later) => log.push(later.tenant!)));
      });
    });
    expect(log).toEqual(['a u', 'a']);
  });

  it.each([
    { tenant: '' },
    { tenant: 7 },
    { user: { id: 7 } },
    { user: { id: 'u', roles: 'admin' } },
    { tennant: 'a' },
  ])('refuses %j', (options) =>
    expect(db.ambit.request(() => 1, options as any)).rejects.toMatchObject({
      code: 'INVALID_OPTION',
    }),
  );

  it('inherits nothing from the one that it is opened in', async () => {
    const inner = () =>
      db.ambit.request((request) => {
        expect(() => db.ambit.current()).toThrow('no unit of work');
        return [request.tenant, request.user];
      });
    const seen = await db.ambit.request(() => db.ambit.run(inner), {
      tenant: 'a',
      user: { id: 'u' },
    });
    expect(seen).toEqual([undefined, undefined]);
  });

  it('keeps its resources for a unit that outlasts its work, and its tenant for later ones', async () => {
    const [resource, proceed, ended] = [logged('a'), gate(), gate()];
    let later!: Promise<unknown>;
    const request = db.ambit.request(
      () => {
        void db.ambit.run(
          async (uow) => (await proceed.opened, log.push(uow.use(resource).call())),
        );
        later = ended.opened.then(() =>
          db.ambit.run((uow) => [uow.tenant, uow.use(resource).call()]),
        );
      },
      { tenant: 'a' },
    );
    setImmediate(proceed.open);
    await request;
    expect(log).toEqual(['open a', 'a1 1', 'close a']);
    ended.open();
    expect(await later).toEqual(['a', 'a2 1']);
  });

  it('aborts its units by its signal', async () => {
    const abort = new AbortController();
    const accounts = db.ambit.repository(Account);
    const work = () => db.ambit.run(() => (accounts.add(new Account('a')), abort.abort()));
    expect((await failureOf(db.ambit.request(work, { signal: abort.signal }))).code).toBe(
      'TIMEOUT',
    );
    expect(await db.ambit.read(() => accounts.find('a'))).toBeUndefined();
  });

  it("lets an open unit go on in a later request, but not in another tenant's", async () => {
    const wizard = await db.ambit.request(() => db.ambit.open(), {
      tenant: 'a',
      user: { id: 'u' },
    });
    const step = () => wizard.run((uow) => `${uow.tenant} ${uow.user?.id}`);
    expect((await failureOf(db.ambit.request(step, { tenant: 'b' }))).code).toBe('SCOPE_MISMATCH');
    expect(await db.ambit.request(step, { tenant: 'a', user: { id: 'v' } })).toBe('a v');
    await wizard.commit();
  });
});
