import { runtimeOf } from '@ambit/core/internal';
import { jest } from '@jest/globals';
import { explore } from 'ambit-uow/testing';
import { failureOf, gate } from '../stores.js';
import { both, Visit, type Clinic } from './clinic.js';

/** It never passes by doing nothing, and leaves the Ambit as it found it. */
export function refusals(clinic: Clinic) {
  const { run, read } = clinic;
  const look = (id: string) => read(() => clinic.doctors.get(id));
  const work = () => run(async () => ++(await clinic.doctors.get('ann', { lock: 'update' })).hours);
  async function refused(options: object, message: RegExp, code = 'EXPLORE_FAILED') {
    const error = await failureOf(clinic.explore(options));
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
    return error;
  }

  it('names an actor that hangs, and frees its locks', async () => {
    const stuck = () => run(() => work().then(() => gate().opened));
    await refused({ actors: { stuck, work }, timeout: 1_500 }, /`stuck` hangs/);
    expect(await work()).toBe(1);
  });

  if (clinic.kind === 'memory')
    it('keeps its own time under fake timers', async () => {
      await clinic.setUp();
      jest.useFakeTimers({ doNotFake: ['nextTick'] });
      const stuck = () => look('ann').then(() => gate().opened);
      await refused({ actors: { stuck, work }, timeout: 1_500 }, /`stuck` hangs/).finally(() =>
        jest.useRealTimers(),
      );
    });

  if (clinic.kind === 'memory')
    it('names an actor that polls for ever', async () => {
      const poll = async () => {
        while ((await look('ann')).hours === 0);
      };
      await refused({ actors: { poll, work } }, /`poll` has not ended after a schedule of 1000/);
    });

  it('names an actor that does not repeat itself', async () => {
    let runs = 0;
    const fickle = async () => {
      await look('bob');
      if (runs++ % 2) await read(() => clinic.visits.count());
    };
    await refused(
      { actors: { work, fickle }, check: () => undefined },
      /`fickle` does not repeat itself.*in one run it ends, and in another it counts Visit/,
    );
  });

  it('names one whose whim looks like an answer to what it read', async () => {
    let runs = 0;
    const fickle = async () => {
      await look('ann');
      if (runs++ % 2) await look('bob');
    };
    await refused({ actors: { work, fickle }, check: () => undefined }, /`fickle` does not repeat/);
  });

  it('takes `false` from a check for a failure', async () => {
    const check = async () => (await look('ann')).hours === 3;
    await refused({ actors: both(work), check }, /^The check gives false/, 'RACE_FOUND');
  });

  it('refuses a set-up that leaves rows behind, where there is no check', async () => {
    await clinic.setUp();
    const add = (id: string) =>
      run(async () => void (await clinic.visits.count(), clinic.visits.add(new Visit(id))));
    await refused({ setUp: undefined, actors: both(add) }, /different numbers of rows/);
  });

  it('refuses actors that make no trip, or that all fail unseen', async () => {
    await refused({ actors: { work, idle: () => 1 }, check: () => 1 }, /`idle` made no trip/);
    const { cause } = await refused({ actors: both(() => look('nobody')) }, /fails in every/);
    expect(cause.code).toBe('NOT_FOUND');
  });

  it('warns of an actor that always fails, and of trips that no actor made', async () => {
    const asked = gate();
    const server = asked.opened.then(() => look('bob'));
    const client = () => look('ann').then(() => (asked.open(), server));
    await clinic.explore({ actors: { client, lost: () => look('nobody') } });
    expect(clinic.store.warnings.map(({ message }) => message)).toEqual([
      expect.stringContaining('something else used the Ambit'),
      expect.stringContaining('`lost` fails in every schedule'),
    ]);
  });

  it('passes on a failure of the set-up as it is', async () => {
    const failure = new Error('no fixture');
    const setUp = () => Promise.reject(failure);
    expect(await failureOf(clinic.explore({ setUp, actors: both(look) }))).toBe(failure);
  });

  it('replays one order, and refuses one that the actors cannot take', async () => {
    const actors = both(work);
    expect(await clinic.explore({ actors, replay: ['bob', 'ann', 'bob', 'ann'] })).toEqual({
      schedules: 1,
      complete: false,
    });
    await refused({ actors, replay: ['ann', 'bob', 'bob'] }, /at step 3, `bob`/);
  });

  it('refuses bad options, a call inside a scope and two calls at once', async () => {
    const actors = both(look);
    for (const [options, message] of [
      [{ actors: {} }, /`actors` must be/],
      [{ actors: { work } }, /`actors` must be/],
      [{ actors: { work, ann: Promise.resolve() } }, /`actors` must be/],
      [{ actors, limit: 0 }, /`limit` must be/],
      [{ actors, check: true }, /`check` must be/],
      [{ actors, replay: ['cy'] }, /`replay` must be/],
      [{ actors, setup: () => 1 }, /no option `setup`/],
    ] as const)
      await refused(options, message, 'INVALID_OPTION');
    await run(() => refused({ actors }, /would join the scope/, 'INVALID_OPTION'));
    const first = clinic.explore({ actors });
    await refused({ actors }, /being explored already/, 'INVALID_OPTION');
    await first;
  });

  it('holds a method of the port that it does not know, and then leaves no trace', async () => {
    const { ambit } = clinic.store;
    const { registry, plugins } = runtimeOf(ambit);
    const [store] = registry.stores;
    const keys = Object.keys(store);
    const options: any = { lockFirst: [], isolation: 'read-committed', enclosing: () => [] };
    const log: string[] = [];
    const actors = both(async (id) => {
      const session = Object.assign(store.session(options), { novel: async () => log.push(id) });
      await session.novel();
      await session.novel();
    });
    expect(await explore(ambit, { actors, check: () => 1 })).toEqual({
      schedules: 6,
      complete: true,
    });
    expect([Object.keys(store), plugins]).toEqual([keys, []]);
  });
}
