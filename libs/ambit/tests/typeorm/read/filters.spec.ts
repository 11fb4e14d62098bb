import { once } from 'node:events';
import { Agent, createServer, get } from 'node:http';
import { json } from 'node:stream/consumers';
import { barrier, gate, openStore, sqlKind, useStore } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { filter } from 'ambit-uow';
import { allOf } from 'ambit-uow/domain';
import { from } from 'ambit-uow/typeorm';
import { make } from './library.js';
import { Country, entities, Note, Task, task, Team, tenancy } from './office.js';

const filters = {
  mine: filter(Task, (t, { user }) => t.owner.isNull().or(t.owner.eq(user?.id ?? null))),
};
const ids = (list) => list.map(({ id }) => id);
const refused = (promise, code) => expect(promise).rejects.toMatchObject({ code });

function office(kind) {
  const db = useStore(kind, { entities, ambit: { tenancy, filters } });
  const tasks = () => db.ambit.repository(Task);
  const as = (tenant, work, user?) => db.ambit.request(() => db.ambit.run(work), { tenant, user });
  beforeEach(async () => {
    await as('a', () => [task(1, 'A1'), task(2, 'A2')].forEach((each) => tasks().add(each)));
    await as('b', () => tasks().add(task(3, 'B3')));
  });
  return { db, tasks, as };
}

describe.each(['memory', sqlKind])('filters on %s', (kind) => {
  const { db, tasks, as } = office(kind);

  it('keeps a tenant to its rows', () =>
    as('a', async () => {
      expect(await tasks().find(3)).toBeUndefined();
      expect(await tasks().find(3, { lock: 'update' })).toBeUndefined();
      expect(await db.ambit.read(() => tasks().find(3))).toBeUndefined();
      expect(ids(await tasks().findMany([1, 3]))).toEqual([1]);
      expect(ids(await tasks().matching((t) => t.id.eq(1).or(t.id.eq(3))))).toEqual([1]);
      expect(await tasks().count()).toBe(2);
    }));

  it('stamps the tenant on what is added, and on what is added along with it', async () => {
    const added = task(4, 'B4');
    await as('b', () => {
      tasks().add(added);
      expect(added.tenantId).toBe('b');
    });
    expect(added.team.tenantId).toBe('b');
    expect(await as('b', () => db.ambit.repository(Team).count())).toBe(2);
  });

  it('drops what came along with an aggregate that lost the race of getOrAdd', async () => {
    const found = await as('a', (uow) =>
      uow.getOrAdd(Task, { id: 4 }, async () => {
        const winner = Object.assign(task(5, 'Won'), { id: 4 });
        await db.ambit.run(() => tasks().add(winner), { propagation: 'requires-new' });
        return task(4, 'Lost');
      }),
    );
    expect(found).toMatchObject({ title: 'Won', notes: [{ id: 51 }, { id: 52 }] });
    expect(await as('a', () => db.ambit.repository(Team).find(4))).toBeUndefined();
  });

  it('counts a pending aggregate that was added along with another', () =>
    as('b', async () => {
      tasks().add(task(4, 'B4'));
      expect(await db.ambit.repository(Team).count()).toBe(2);
    }));

  it("refuses a tenant's class with no tenant, but not a shared one", async () => {
    await refused(
      db.ambit.run(() => tasks().find(1)),
      'NO_TENANT',
    );
    await refused(
      db.ambit.read(() => tasks().count()),
      'NO_TENANT',
    );
    await refused(
      db.ambit.run(() => tasks().add(task(4, 'X'))),
      'NO_TENANT',
    );
    await db.ambit.run(() =>
      db.ambit.repository(Country).add(make(Country, { code: 'SE', name: 'Sweden' })),
    );
  });

  it('refuses to write into another tenant', async () => {
    const foreign = () => Object.assign(task(4, 'X'), { tenantId: 'b' });
    await refused(
      as('a', () => tasks().add(foreign())),
      'WRONG_TENANT',
    );
    await refused(
      as('a', async () => void ((await tasks().get(1)).tenantId = 'b')),
      'WRONG_TENANT',
    );
    const editedAfterAdd = () => {
      const added = task(4, 'X');
      tasks().add(added);
      added.tenantId = 'b';
    };
    await refused(as('a', editedAfterAdd), 'WRONG_TENANT');
    expect(await as('b', () => tasks().count())).toBe(1);
  });

  it("refuses to attach another tenant's aggregate, and does not write it", async () => {
    const theirs = await as('b', () => tasks().get(3));
    theirs.title = 'Taken';
    await as('a', (uow) => expect(() => uow.attach(theirs)).toThrow(/its tenant is not 'a'/));
    expect((await as('b', () => tasks().get(3))).title).toBe('B3');
  });

  it('finds no aggregate that the unit removed or soft-deleted', () =>
    as('a', async (uow) => {
      tasks().remove(await tasks().get(1));
      (await tasks().get(2)).deletedAt = new Date();
      for (const step of [() => undefined, () => uow.flush()]) {
        await step();
        expect(await tasks().findMany([1, 2])).toEqual([]);
        expect(await tasks().exists()).toBe(false);
      }
    }));

  it('restores a soft-deleted aggregate with the children that went with it', async () => {
    await as('a', async () => void (await tasks().get(1)).notes.pop());
    await as('a', async () => tasks().remove(await tasks().get(1)));
    await as('a', async (uow) => {
      const deleted = await uow.withoutFilters(['softDelete'], async () => {
        expect(await tasks().exists((t) => t.notes.some((n) => n.id.eq(11)))).toBe(true);
        expect(await tasks().exists((t) => t.notes.some((n) => n.id.eq(12)))).toBe(false);
        return tasks().get(1);
      });
      expect(await tasks().find(1)).toBeUndefined();
      for (const entity of [deleted, ...deleted.notes]) entity.deletedAt = null;
      expect(await tasks().find(1, { lock: 'update' })).toBe(deleted);
    });
    expect(ids((await as('a', () => tasks().get(1))).notes)).toEqual([11]);
  });

  it('applies a named filter to stored and to tracked aggregates', async () => {
    await as('a', async () => {
      (await tasks().get(1)).owner = 'kim';
      expect(await tasks().find(1)).toBeUndefined();
    });
    expect(await as('a', () => tasks().count())).toBe(1);
    expect(await as('a', () => tasks().count(), { id: 'kim' })).toBe(2);
    expect(await as('a', (uow) => uow.withoutFilters(['mine'], () => tasks().count()))).toBe(2);
  });

  it('turns a filter off only inside the call, and only for that unit', () =>
    as('a', async (uow) => {
      const left = gate();
      let late;
      const [inside, beside] = await Promise.all([
        uow.withoutFilters(['tenant'], async () => {
          late = left.opened.then(() => tasks().count());
          const found = await tasks().find(3);
          expect(await db.ambit.read(() => tasks().count())).toBe(3);
          expect(await db.ambit.run(() => tasks().count(), { propagation: 'requires-new' })).toBe(
            2,
          );
          return found;
        }),
        tasks().find(3),
      ]);
      left.open();
      expect([inside.id, beside, await late]).toEqual([3, undefined, 2]);
      expect(await tasks().find(3)).toBeUndefined();
      expect(ids(await tasks().matching(allOf()))).toEqual([1, 2]);
    }));

  it('lets a unit with the filter off write for any tenant', async () => {
    await db.ambit.run((uow) =>
      uow.withoutFilters(['tenant'], async () => {
        (await tasks().get(1)).tenantId = 'b';
        tasks().add(make(Task, { id: 4, title: 'B4', tenantId: 'b' }));
      }),
    );
    expect(await as('b', async () => ids(await tasks().matching(allOf())))).toEqual([1, 3, 4]);
  });

  it('refuses to turn off a filter that there is not', () =>
    refused(
      as('a', (uow) => uow.withoutFilters(['tennant'], () => 1)),
      'INVALID_OPTION',
    ));
});

it('refuses at start-up a root that has no tenant and is not shared', () =>
  expect(
    openStore('memory', { entities, ambit: { tenancy: { property: 'tenantId' } } }),
  ).rejects.toThrow('Country maps no tenantId'));

describe('filters in SQL', () => {
  const { db, tasks, as } = office(sqlKind);

  it("hold on a join to a soft-deleted row, and to another tenant's", async () => {
    await db.sql('update task set "teamId" = 3 where id = 1');
    await db.sql('update team set "deletedAt" = now() where id = 2');
    await as('a', async (uow) => {
      const mapped = from(Task).select((t) => ({ team: t.team.name }));
      expect(await mapped.all()).toEqual([{ team: null }, { team: null }]);
      expect(await mapped.where((t) => t.team.name.startsWith('Team')).count()).toBe(0);
      expect(await from(Task).join('crew', Team, { id: 'team.id' }).count()).toBe(0);
      const many = from(Task).joinMany('crews', Team, { id: 'team.id' });
      expect(await many.where((t) => t.crews.some()).count()).toBe(0);
      expect(await uow.withoutFilters(['softDelete'], () => mapped.all())).toEqual([
        { team: null },
        { team: 'Team A2' },
      ]);
    });
  });

  it('hold on a projection of children, through their owner', () =>
    as('a', async () => {
      (await tasks().get(1)).notes.pop();
      tasks().remove(await tasks().get(2));
      expect(
        await from(Note)
          .select((n) => ({ id: n.id }))
          .all(),
      ).toEqual([{ id: 11 }]);
      expect(
        await from(Task)
          .select((t) => ({ n: t.notes.count() }))
          .all(),
      ).toEqual([{ n: 1 }]);
    }));

  it('refuse a projection with no tenant', async () => {
    for (const type of [Task, Note])
      await refused(
        db.ambit.read(() => from(type).count()),
        'NO_TENANT',
      );
  });

  it("refuse TypeORM's manager on a filtered table, unless they are off", () =>
    as('a', async ({ manager }) => {
      await refused(manager.find(Task), 'FILTERED');
      await refused(manager.count(Note), 'FILTERED');
      await refused(manager.query('SELECT * FROM public.Team'), 'FILTERED');
      await refused(manager.update(Team, { id: 3 }, { name: 'Taken' }), 'FILTERED');
      const joined = manager.createQueryBuilder(Country, 'c').leftJoin(Team, 't', 'true');
      await refused(joined.getCount(), 'FILTERED');
      await refused(
        manager.createQueryBuilder(Country, 'c').addFrom(Team, 't').getRawMany(),
        'FILTERED',
      );
      await refused(manager.insert(Team, { id: 9, name: 'X', tenantId: 'b' }), 'FILTERED');
      await refused(manager.delete(Team, { id: 3 }), 'FILTERED');
      expect(await manager.createQueryBuilder(Country, 'team').getMany()).toEqual([]);
      const uow = db.ambit.current();
      expect(await uow.withoutFilters(['tenant', 'mine'], () => manager.count(Task))).toBe(3);
    }));
});

describeOnServer('tenants on a server', () => {
  const { db, tasks, as } = office('postgres');

  it('give each tenant its own lock names, which a lock across tenants waits for', () => {
    const lock = (tenant, off: string[] = []) =>
      db.ambit.request(
        () =>
          db.ambit.run((uow) => uow.withoutFilters(off, () => uow.lock('number')), {
            propagation: 'requires-new',
            lockTimeout: 20,
          }),
        { tenant },
      );
    return as('a', async (uow) => {
      await uow.lock('number');
      await lock('b');
      await refused(lock('a'), 'LOCKED');
      await refused(lock('b', ['tenant']), 'LOCKED');
    });
  });

  it("take no lock on another tenant's row", () =>
    as('a', async () => {
      await tasks().find(3, { lock: 'update' });
      expect(await db.sql('select id from task where id = 3 for update nowait')).toHaveLength(1);
    }));

  it('stay apart over 200 interleaved requests on kept-alive sockets', async () => {
    const SOCKETS = 10;
    const rounds = Array.from({ length: 200 / SOCKETS }, () => barrier(SOCKETS));
    const units = new Set();
    const sockets = new Set();
    let arrived = 0;
    const server = createServer((request, response) => {
      const [, tenant, id] = request.url.split('/');
      const meet = rounds[Math.floor(arrived++ / SOCKETS)];
      sockets.add(request.socket);
      as(tenant, async (uow) => {
        units.add(uow);
        tasks().add(make(Task, { id: Number(id), title: tenant }));
        await meet();
        const seen = await tasks().matching(allOf());
        return [
          db.ambit.current() === uow,
          uow.changes().length,
          ...new Set(seen.map((t) => t.tenantId)),
        ];
      }).then(
        (body) => response.end(JSON.stringify(body)),
        (error) => response.end(JSON.stringify(error.message)),
      );
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const agent = new Agent({ keepAlive: true, maxSockets: SOCKETS });
    const tenants = Array.from({ length: 200 }, (_, n) => `t${n % 7}`);
    const answers = await Promise.all(
      tenants.map(async (tenant, n) => {
        const request = get(`http://127.0.0.1:${server.address().port}/${tenant}/${n + 10}`, {
          agent,
        });
        return json((await once(request, 'response'))[0]);
      }),
    ).finally(() => (agent.destroy(), server.close()));

    expect(answers).toEqual(tenants.map((tenant) => [true, 1, tenant]));
    expect([units.size, sockets.size]).toEqual([200, SOCKETS]);
    expect(await db.sql('select from task where id >= 10 and title = tenant_id')).toHaveLength(200);
  });
});
