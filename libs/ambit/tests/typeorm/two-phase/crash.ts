// Commits in three databases, and kills itself once a number of the commit's steps are done.
import { twoPhaseCommit } from 'ambit-uow/typeorm';
import { addToEach, openLedgers } from './ledgers.js';

const [urls, steps] = process.argv.slice(2).map((argument) => JSON.parse(argument));
let left = Infinity;
let previous: Promise<unknown> = Promise.resolve();

function counting(target: any, method: string) {
  const original = target[method].bind(target);
  const step = async (args: unknown[]) => {
    if (left === 0) process.kill(process.pid, 'SIGKILL');
    const result = await original(...args);
    if (--left === 0) process.kill(process.pid, 'SIGKILL');
    return result;
  };
  target[method] = (...args: unknown[]) => (previous = previous.then(() => step(args)));
  return target;
}

const plugins = [twoPhaseCommit({ recoverEvery: false })];
const ambit = await openLedgers(urls, { plugins }, (database) => ({
  async open(warn: unknown) {
    const store = await database.open(warn);
    const session = store.session.bind(store);
    store.session = (options: unknown) => counting(counting(session(options), 'prepare'), 'commit');
    const { connectDirect } = store.driver;
    store.driver.connectDirect = async () => counting(await connectDirect(), 'query');
    return store;
  },
}));
await ambit.run(async (uow) => {
  await addToEach(ambit, 1);
  await uow.flush();
  left = steps;
});
await ambit.close();
