import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { both, Doctor, NO_WAIT, Visit, type Clinic } from './clinic.js';

const SERIALIZABLE = { isolation: 'serializable', retry: NO_WAIT };

/** Each well-known race is found, with a check and without, and each cure that its report names passes. */
export function anomalies(clinic: Clinic) {
  const { run, read } = clinic;
  async function finds(actors: object, check: (outcomes: any) => unknown, pattern: RegExp) {
    const found = await clinic.race({ actors, check });
    expect(found.message).toMatch(pattern);
    expect(found.cause).toBeInstanceOf(assert.AssertionError);
    const unexplained = await clinic.race({ actors });
    expect(unexplained.message).toMatch(/^No serial run/);
    expect(unexplained.message).toMatch(pattern);
    return found;
  }
  async function cured(actors: object, check: (outcomes: any) => unknown) {
    await clinic.passes({ actors, check });
    await clinic.passes({ actors });
  }

  describe('write skew', () => {
    const onCall = (options?: object) => clinic.doctors.matching((d) => d.onCall.eq(true), options);
    const goOffCall = ({ lock, name, ...options }: any = {}) =>
      both((id) =>
        run(async (uow) => {
          if (name) await uow.lock(name);
          const doctors = await onCall({ lock });
          if (doctors.length > 1) doctors.find((one) => one.id === id)!.onCall = false;
        }, options),
      );
    const check = async () =>
      assert.ok((await read(() => onCall())).length > 0, 'nobody is on call');

    it('is reported in columns, with its cures and its shortest order', async () => {
      const found = await finds(goOffCall(), check, /Write skew/);
      expect(found.schedule).toEqual(['ann', 'bob', 'bob', 'ann']);
      expect(found.message).toMatch(/^The check fails in this order: nobody is on call\n/);
      expect(found.message).toMatch(/^ +ann +\| bob$/m);
      expect(found.message).toMatch(/^1 +finds Doctor where onCall = true +\|$/m);
      expect(found.message).toMatch(/^3 +\| changes Doctor 'bob': onCall true → false$/m);
      expect(found.message).toMatch(/lock: 'update'[^]*uow\.lock[^]*'serializable'/);
      expect(found.message).toContain("replay: ['ann', 'bob', 'bob', 'ann']");
    });

    it.each([{ lock: 'update' }, { name: 'rota' }, SERIALIZABLE, { isolation: 'serializable' }])(
      'is cured by %j',
      (cure) => cured(goOffCall(cure), check),
    );

    it('is not cured by repeatable read', async () => {
      await finds(goOffCall({ isolation: 'repeatable-read' }), check, /Write skew/);
    });
  });

  it.each(['README.md', 'docs/testing.md'])('gives the report that %s shows', async (page) => {
    const onCall = () => clinic.doctors.count((doctor) => doctor.onCall.eq(true));
    const { message } = await clinic.race({
      actors: both((id) =>
        run(async () => {
          if ((await onCall()) > 1) (await clinic.doctors.get(id)).onCall = false;
        }),
      ),
      check: async () => assert.ok((await read(onCall)) > 0, 'nobody is on call'),
    });
    const text = readFileSync(new URL(`../../../../../${page}`, import.meta.url), 'utf8');
    expect(text).toContain(`\`\`\`text\n${message}\n\`\`\``);
  });

  describe('a phantom under check-then-insert', () => {
    const count = () => clinic.visits.count((visit) => visit.slot.eq('noon'));
    const book = ({ bed = null, name, ...options }: any = {}) =>
      both(() =>
        run(async (uow) => {
          if (name) await uow.lock(name);
          if ((await count()) > 0) return 'taken';
          clinic.visits.add(new Visit('noon', bed));
          return 'booked';
        }, options),
      );
    const check = async () => assert.equal(await read(count), 1);

    it('is found', async () => {
      const { message } = await finds(book(), check, /A phantom[^]*unique constraint/);
      expect(message).toContain("counts Visit where slot = 'noon' → 0");
      expect(message).toContain("adds a new Visit { slot: 'noon' }");
    });

    it.each([{ bed: 'unique' }, { name: 'noon' }, SERIALIZABLE])('is cured by %j', (cure) =>
      cured(book(cure), check),
    );
  });

  describe('read skew across two loads', () => {
    const actors = (options?: object) => ({
      audit: () =>
        read(
          async () =>
            (await clinic.doctors.get('ann')).hours + (await clinic.doctors.get('bob')).hours,
          options,
        ),
      swap: () =>
        run(async () => {
          const [ann, bob] = await clinic.doctors.getMany(['ann', 'bob']);
          [ann.hours, bob.hours] = [-8, 8];
        }),
    });
    const check = ({ audit }: any) => assert.equal(audit.value, 0);

    it('is found', async () => {
      const { message } = await finds(actors(), check, /Read skew[^]*snapshot: true/);
      expect(message).toMatch(/loads Doctor 'ann' { hours: 0 }[^]*loads Doctor 'bob' { hours: 8 }/);
    });

    it('is cured by a snapshot', () => cured(actors({ snapshot: true }), check));
  });

  describe('a decision on an aggregate that was only read', () => {
    const actors = (lock?: any) => ({
      book: () =>
        run(async () => {
          const ann = await clinic.doctors.get('ann', { lock });
          if (ann.onCall) clinic.visits.add(new Visit('noon'));
          return ann.onCall;
        }),
      leave: async () => {
        await run(async () => void ((await clinic.doctors.get('ann')).onCall = false));
        return read(() => clinic.visits.count());
      },
    });
    const check = async ({ leave }: any) =>
      assert.equal(await read(() => clinic.visits.count()), leave.value);

    it('is found', async () => {
      await finds(actors(), check, /only read[^]*Load Doctor with `lock: 'optimistic'`/);
    });

    it.each(['optimistic', 'share'])('is cured by the lock %s', (lock) =>
      cured(actors(lock), check),
    );
  });

  describe('a deadlock from lock order', () => {
    const work = (order: (id: string) => string[], options?: object) =>
      both((id) =>
        run(async () => {
          for (const each of order(id))
            (await clinic.doctors.get(each, { lock: 'update' })).hours++;
        }, options),
      );
    const ownFirst = (id: string) => (id === 'ann' ? ['ann', 'bob'] : ['bob', 'ann']);
    const check = (outcomes: object) => {
      for (const outcome of Object.values(outcomes)) assert.ifError(outcome.reason);
    };

    it('is an outcome, which the check sees', async () => {
      const { message, cause } = await clinic.race({ actors: work(ownFirst), check });
      expect(cause.actual).toMatchObject({
        code: 'CONFLICT',
        reason: 'deadlock',
        sqlState: '40P01',
      });
      expect(message).toMatch(/waits for a lock[^]*CONFLICT \(deadlock\)[^]*gets the lock/);
      expect(message).toMatch(/A deadlock[^]*one order/);
    });

    it('counts as not having run, where there is no check', () =>
      clinic.passes({ actors: work(ownFirst) }));

    it('is cured by one order', () =>
      cured(
        work(() => ['ann', 'bob']),
        check,
      ));

    it('is cured by retry', () => cured(work(ownFirst, { retry: NO_WAIT }), check));
  });

  it.each<[string, (id: string) => number]>([
    ['overwrites', (id) => id.charCodeAt(0)],
    ['finds nothing to write', () => 1],
  ])('tells a decision that spans two units, of which the second %s', async (_, more) => {
    const actors = both(async (id) => {
      const { hours } = await read(() => clinic.doctors.get('ann'));
      await run(async () => void ((await clinic.doctors.get('ann')).hours = hours + more(id)));
    });
    expect((await clinic.race({ actors })).message).toMatch(/across units[^]*expectedVersion/);
  });

  it('describes set-based writes, and the update that one can lose', async () => {
    const addHour = (changes: (hours: number) => any) =>
      both(() =>
        run(async (uow) => {
          const { hours } = await clinic.doctors.get('ann');
          await uow.updateWhere(Doctor, (doctor: any) => doctor.id.eq('ann'), changes(hours));
          await uow.removeWhere(Visit, (visit: any) => visit.slot.eq('noon'));
          await uow.upsert([new Doctor('bob')]);
        }),
      );
    const { message } = await clinic.race({ actors: addHour((hours) => ({ hours: hours + 1 })) });
    expect(message).toMatch(/sets hours of each Doctor where id = 'ann'[^]*→ 1 row/);
    expect(message).toMatch(/removes each Visit where slot = 'noon'[^]*upserts Doctor 'bob'/);
    expect(message).toContain('A lost update');
    await clinic.passes({ actors: addHour(() => (row: any) => ({ hours: row.hours.plus(1) })) });
  });

  it('passes getOrAdd, whose racing units all succeed with one row', async () => {
    const admit = () =>
      run(
        async (uow) => (await uow.getOrAdd(Visit, { bed: '1' }, () => new Visit('noon', '1'))).id,
      );
    await cured(both(admit), ({ ann, bob }) => assert.ok(ann.value && ann.value === bob.value));
  });

  it('runs units that have `group` one by one', async () => {
    const work = async () => ++(await clinic.doctors.get('ann')).hours;
    const actors = both(() => run(work, { retry: NO_WAIT, group: true }));
    await cured(actors, ({ ann, bob }) => assert.equal(ann.value + bob.value, 3));
  });

  it('names retry for a conflict that the check does not accept', async () => {
    const { message } = await clinic.race({
      actors: both(() => run(async () => void (await clinic.doctors.get('ann')).hours++)),
      check: async () => assert.equal((await read(() => clinic.doctors.get('ann'))).hours, 2),
    });
    expect(message).toMatch(/hours 0 → 1[^]*CONFLICT \(version\)[^]*A refusal[^]*`retry`/);
  });

  it('says so when a failure takes no race', async () => {
    const { message } = await clinic.race({
      actors: both((id) => read(() => clinic.doctors.get(id))),
      check: () => assert.fail('always'),
    });
    expect(message).toContain('This takes no race');
  });

  if (clinic.kind !== 'postgres') return;

  it('finds a phantom under one statement that checks and inserts', async () => {
    const text = `insert into visit (slot) select 'noon' where not exists (select from visit)`;
    const { message } = await clinic.race({ actors: both(() => run((uow) => uow.sql(text))) });
    expect(message).toContain('A phantom');
  });

  it('holds the queries of fromSql and of the manager', async () => {
    const actors = both((id) =>
      run(async (uow) => {
        const idle = await uow.fromSql(Doctor, 'select * from doctor where hours = 0');
        if (idle.length > 1) await uow.manager.update(Doctor, id, { hours: 1 });
      }),
    );
    expect((await clinic.race({ actors })).message).toMatch(/from doctor[^]*2 rows[^]*UPDATE/);
  });

  describe('a lost update in raw SQL', () => {
    const addHour = ({ suffix = '', ...options }: any = {}) =>
      both(() =>
        run(async (uow) => {
          const [{ hours }] = await uow.sql(`select hours from doctor where id = 'ann' ${suffix}`);
          await uow.sql(`update doctor set hours = $1 where id = 'ann'`, [hours + 1]);
        }, options),
      );
    const check = async () => assert.equal((await read(() => clinic.doctors.get('ann'))).hours, 2);

    it('is found', async () => {
      const { message } = await finds(addHour(), check, /A lost update[^]*for update/);
      expect(message).toContain('{ hours: 0 }');
    });

    it.each([{ suffix: 'for update' }, { isolation: 'repeatable-read', retry: NO_WAIT }])(
      'is cured by %j',
      (cure) => cured(addHour(cure), check),
    );

    it('is cured by one statement', () =>
      cured(
        both(() => run((uow) => uow.sql(`update doctor set hours = hours + 1 where id = 'ann'`))),
        check,
      ));
  });
}
