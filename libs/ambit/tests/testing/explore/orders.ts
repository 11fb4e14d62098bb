import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { all, both, Doctor, NO_WAIT, Note, Visit, type Clinic } from './clinic.js';

/** Which orders are run, and how their results are compared. */
export function orders(clinic: Clinic) {
  const { run, read } = clinic;
  const state = () =>
    read(async () => [
      await clinic.doctors.matching(all),
      (await clinic.visits.matching(all)).map(({ slot, bed }) => `${slot} ${bed}`).sort(),
    ]);

  /** Every distinct ending that the schedules have. */
  async function endings(actors: object, options: object) {
    const seen = new Set<string>();
    const { schedules, complete } = await clinic.explore({
      actors,
      check: async (outcomes: object) => {
        const ends = Object.values(outcomes).map(({ value, reason }) => reason?.code ?? value);
        seen.add(JSON.stringify([ends, await state()]));
      },
      limit: 5_000,
      ...options,
    });
    expect(complete).toBe(true);
    return { schedules, seen: [...seen].sort() };
  }

  async function skipsSoundly(actors: object, options = {}) {
    const few = await endings(actors, options);
    const every = await endings(actors, { ...options, exhaustive: true });
    expect(few.seen).toEqual(every.seen);
    return { few: few.schedules, all: every.schedules, endings: every.seen.length };
  }

  const loadThrice = (log: string[]) =>
    both(async (id) => {
      for (let n = 0; n < 3; n++) log.push((await read(() => clinic.doctors.get(id))).id[0]);
    });

  it('runs each order once, those with the fewest switches first', async () => {
    const [log, logs] = [[], []] as string[][];
    const check = () => logs.push(log.splice(0).join(''));
    const result = await clinic.explore({ actors: loadThrice(log), check, exhaustive: true });
    expect(result).toEqual({ schedules: 20, complete: true });
    expect(new Set(logs).size).toBe(20);
    const switches = logs.map((order) => order.match(/a+|b+/g)!.length);
    expect(switches).toEqual(switches.toSorted());
  });

  it('runs only the two serial orders of actors that cannot affect each other', async () => {
    expect(await clinic.explore({ actors: loadThrice([]) })).toEqual({
      schedules: 2,
      complete: true,
    });
  });

  it('is complete only if the limit left nothing out', async () => {
    const options = { actors: loadThrice([]), check: () => undefined, exhaustive: true };
    expect(await clinic.explore({ ...options, limit: 19 })).toEqual({
      schedules: 19,
      complete: false,
    });
    expect(await clinic.explore({ ...options, limit: 20 })).toMatchObject({ complete: true });
  });

  it('loses no ending by skipping orders, in seeded random programs', async () => {
    let seed = 16;
    const pick = <T>(items: T[]) => items[(seed = (seed * 48271) % 2147483647) % items.length];
    const steps: ((id: string, mark: number, uow: any) => Promise<unknown>)[] = [
      async (id) => (await clinic.doctors.find(id))?.hours,
      async (id, mark) => ((await clinic.doctors.get(id)).hours += mark),
      async (id, mark) => ((await clinic.doctors.get(id, { lock: 'update' })).hours += mark),
      async (id) => (await clinic.doctors.get(id, { lock: 'optimistic' })).hours,
      async (id) => (await clinic.doctors.find(id, { lock: 'skip-locked' }))?.hours,
      async (id) => clinic.doctors.remove(await clinic.doctors.get(id)),
      async (id, mark) => clinic.visits.add(new Visit(`slot ${mark}`, id)),
      () => clinic.doctors.count((doctor) => doctor.hours.gt(0)),
      () => clinic.visits.count(),
      (id, _, uow) => uow.lock(id),
      (_, __, uow) => uow.flush(),
    ];
    const levels = [{}, {}, { retry: NO_WAIT }, { isolation: 'repeatable-read' }];
    const actor = (mark: number, length: number) => {
      const program = Array.from(
        { length },
        () => [pick(steps), pick(['ann', 'ann', 'bob'])] as const,
      );
      const options = pick([...levels, { isolation: 'serializable' }]);
      return () =>
        run(async (uow) => {
          const seen = [(await clinic.doctors.find(program[0][1]))?.hours];
          for (const [step, id] of program) seen.push((await step(id, mark, uow)) as number);
          return seen;
        }, options);
    };
    const total = { few: 0, all: 0, endings: 0 };
    const programs = Number(process.env.EXPLORE_PROGRAMS ?? (clinic.kind === 'memory' ? 20 : 5));
    for (let n = 0; n < programs; n++) {
      const isTrio = clinic.kind === 'memory' && n % 10 === 0;
      const actors = isTrio
        ? { a: actor(1, 1), b: actor(2, 1), c: actor(4, 1) }
        : { a: actor(1, 2), b: actor(2, 2) };
      const counts = await skipsSoundly(actors);
      for (const name of ['few', 'all', 'endings'] as const) total[name] += counts[name];
    }
    expect(total.few).toBeLessThan(total.all);
    expect(total.endings).toBeGreaterThan(programs * 1.5);
  }, 300_000);

  it('loses no ending where each set-up makes new keys', async () => {
    let ids: number[];
    const setUp = async () => {
      await clinic.setUp();
      const visits = [new Visit('a'), new Visit('b')];
      await run(() => visits.forEach((visit) => clinic.visits.add(visit)));
      ids = visits.map(({ id }) => id);
    };
    const slotOf = (n: number) => read(async () => (await clinic.visits.get(ids[n])).slot);
    const rename = (n: number) => run(async () => ((await clinic.visits.get(ids[n])).slot += '!'));
    const actors = {
      reader: async () => [await slotOf(0), await slotOf(1)],
      writer: async () => [await rename(0), await rename(1)],
    };
    expect(await skipsSoundly(actors, { setUp })).toMatchObject({ endings: 4 });
  });

  it('explores three actors that queue for one lock', async () => {
    const work = () =>
      run(async () => ++(await clinic.doctors.get('ann', { lock: 'update' })).hours);
    const { seen } = await endings({ a: work, b: work, c: work }, {});
    expect(seen).toHaveLength(6);
  });

  it('holds savepoints, inner units and parallel calls of an actor', async () => {
    const actors = both((id) =>
      run(
        async () => {
          const [own] = await Promise.all([clinic.doctors.get(id), clinic.visits.count()]);
          const failing = async (uow: any) => {
            (await clinic.doctors.get('ann')).hours += 100;
            await uow.flush();
            throw new Error('undone');
          };
          await run(failing, { propagation: 'nested' }).catch(() => undefined);
          own.hours++;
        },
        { retry: NO_WAIT },
      ),
    );
    const check = async (outcomes: any) => {
      const doctors = await read(() => clinic.doctors.getMany(['ann', 'bob']));
      for (const { id, hours } of doctors)
        assert.equal(hours, outcomes[id].status === 'fulfilled' ? 1 : 0);
    };
    await clinic.passes({ actors, check });
    const twoAtOnce = both((id) =>
      Promise.all([
        run(() => clinic.visits.add(new Visit(id))),
        run(() => clinic.visits.add(new Visit(id))),
      ]),
    );
    await clinic.passes({ actors: twoAtOnce });
  });

  it('holds, and waits for, a unit that an actor did not await', async () => {
    const later = () =>
      run(async () => {
        if ((await clinic.visits.count()) === 0) clinic.visits.add(new Visit('noon'));
      });
    const { message } = await clinic.race({ actors: both(() => void later()) });
    expect(message).toContain('A phantom');
  });

  describe('with no check', () => {
    const admit = (id: string) =>
      run(
        async () => {
          (await clinic.doctors.get('ann')).hours++;
          const visit = Object.assign(new Visit(id), {
            token: randomUUID(),
            due: new Date(Date.now() + 3_600_000),
            notes: [new Note('first'), new Note('second')],
          });
          clinic.visits.add(visit);
          clinic.doctors.add(new Doctor(randomUUID()));
          return visit;
        },
        { retry: NO_WAIT },
      );
    const setUp = async () => {
      await run(async () => {
        for (const doctor of await clinic.doctors.matching(all)) clinic.doctors.remove(doctor);
      });
      await clinic.setUp();
      if (clinic.kind === 'postgres') await clinic.store.sql('alter sequence visit_id_seq restart');
    };

    it('takes no alarm at generated keys, random tokens and times', () =>
      clinic.passes({ setUp, actors: both(admit) }));

    it('takes no alarm at a clock that ticks only now and then', async () => {
      let runs = 0;
      const stamp = (id: string) =>
        run(async () => {
          (await clinic.doctors.get('ann')).hours++;
          const due = new Date(Math.floor(runs / 3) * 1_000);
          clinic.visits.add(Object.assign(new Visit(id), { due }));
        });
      await clinic.passes({ setUp: () => (runs++, clinic.setUp()), actors: both(stamp) });
    });

    it('warns that it cannot compare a number which the set-up does not put back', async () => {
      await clinic.setUp();
      const work = async () => void (await clinic.doctors.get('ann')).hours++;
      await clinic.explore({ setUp: undefined, actors: both(() => run(work, { retry: NO_WAIT })) });
      expect(clinic.store.warnings).toMatchObject([
        { message: expect.stringContaining('Doctor.hours') },
      ]);
    });

    it('still tells which row a generated key points at', async () => {
      const noteOnLatest = (id: string) =>
        run(async () => {
          const [latest] = (await clinic.visits.matching(all)).toSorted((a, b) => b.id - a.id);
          clinic.visits.add(Object.assign(new Visit(id), { token: latest.notes[0].id }));
          clinic.visits.add(Object.assign(new Visit(`${id} 2`), { notes: [new Note('note')] }));
        });
      const seeded = async () => {
        await clinic.setUp();
        await run(() =>
          clinic.visits.add(Object.assign(new Visit('0'), { notes: [new Note('note')] })),
        );
      };
      const found = await clinic
        .explore({ setUp: seeded, actors: both(noteOnLatest) })
        .catch((e) => e);
      expect(found.message).toMatch(/^No serial run/);
    });

    it('reports an actor that was refused after one of its units had committed', async () => {
      const actors = both(async (id) => {
        await run(() => clinic.visits.add(new Visit(id)));
        await run(async () => void (await clinic.doctors.get('ann')).hours++);
      });
      const found = await clinic.explore({ actors }).catch((error) => error);
      expect(found.message).toMatch(
        /Against (ann|bob) alone:\n {2}here: +Visit[^]*An earlier unit/,
      );
    });

    it('shows how the order differs from each serial one', async () => {
      const other = (id: string) => (id === 'ann' ? 'bob' : 'ann');
      const actors = both((id) =>
        run(async () => {
          const [own, theirs] = await clinic.doctors.getMany([id, other(id)]);
          own.hours = theirs.hours + 1;
        }),
      );
      expect((await clinic.race({ actors })).message).toContain(
        [
          'Against ann, then bob:',
          "  here:  Doctor 'bob' { onCall: true, hours: 1 }",
          "  there: Doctor 'bob' { onCall: true, hours: 2 }",
        ].join('\n'),
      );
    });
  });
}
