// Drops one open unit, keeps a method of another, and prints what a collection brings about.
import { setImmediate } from 'node:timers/promises';
import { createAmbit } from 'ambit-uow';

const store = { models: [], close: async () => undefined };
const ambit = await createAmbit({
  databases: { main: { kind: 'none', open: async () => store } as any },
  onWarning: ({ message }) => console.log(message.split(',')[0]),
});
const { commit } = ambit.open();
let disposed = false;
const resource = { create: () => 1, dispose: () => (disposed = true) };
await (() => ambit.open().run((uow) => void uow.use(resource)))();
for (let round = 0; !disposed && round < 20; round++) await setImmediate(gc!());
await commit();
console.log({ disposed });
