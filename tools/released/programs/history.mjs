// With `write`, edits an audited aggregate and notes what a load gives after each unit. With
// `read`, checks that `at` gives the same. The arguments are that word, and the file for the notes.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { createAmbit } from 'ambit-uow';
import { history, historyMigrations, historyOf } from 'ambit-uow/outbox';
import { postgres } from 'ambit-uow/typeorm';
import { EntitySchema } from 'typeorm';

class Tag {}
class Line {}
class Order {}

const make = (type, fields) => Object.assign(new type(), fields);
const schemaOf = (target, columns, relations) =>
  new EntitySchema({ name: target.name, target, columns, relations });
const serial = { type: 'int', primary: true, generated: 'increment' };
const entities = [
  schemaOf(Tag, { id: { type: 'text', primary: true } }),
  schemaOf(
    Line,
    { id: serial, price: { type: 'numeric', precision: 8, scale: 2 } },
    { order: { type: 'many-to-one', target: 'Order', inverseSide: 'lines', nullable: false } },
  ),
  schemaOf(
    Order,
    {
      id: serial,
      status: { type: 'text', default: 'open' },
      due: { type: 'timestamptz' },
      details: { type: 'jsonb' },
      createdAt: { type: 'timestamptz', createDate: true },
      version: { type: 'int', version: true },
    },
    {
      lines: { type: 'one-to-many', target: 'Line', inverseSide: 'order', cascade: true },
      tags: { type: 'many-to-many', target: 'Tag', joinTable: true },
    },
  ),
];

const [mode, notes] = process.argv.slice(2);
const schema = { entities, migrations: historyMigrations, synchronize: mode === 'write' };
const ambit = await createAmbit({
  databases: { main: postgres({ url: process.env.DATABASE_URL, ...schema }) },
  plugins: [history({ aggregates: [Order] })],
});
const [orders, tags] = [ambit.repository(Order), ambit.repository(Tag)];
const plain = (order) => JSON.parse(JSON.stringify(order ?? null));
const line = (price) => make(Line, { price });

const UNITS = [
  () => tags.add(make(Tag, { id: 'gift' })),
  () => orders.add(make(Order, { due: new Date(0), details: {}, lines: [line('1.5')], tags: [] })),
  (order) => order.lines.push(line('2'), line('2')),
  async (order) => order.tags.push(await tags.get('gift')),
  (order) => Object.assign(order, { status: 'paid', details: { zone: 1, box: [1.5] } }),
  (order) => Object.assign(order.lines[1], { price: '3.333' }),
  (order) => [order.lines.shift(), order.tags.pop()],
];

try {
  if (mode === 'write') {
    const seen = [];
    for (const edit of UNITS) {
      await ambit.run(async () => edit(await orders.find(1)));
      const [{ now }] = await ambit.read((uow) => uow.sql('select clock_timestamp() as now'));
      seen.push([now, plain(await ambit.read(() => orders.find(1)))]);
      await sleep(3);
    }
    writeFileSync(notes, JSON.stringify(seen));
  } else {
    const seen = JSON.parse(readFileSync(notes, 'utf8'));
    assert.equal(seen.length, UNITS.length);
    for (const isRemoved of [false, true]) {
      if (isRemoved) await ambit.run(async () => orders.remove(await orders.get(1)));
      for (const [date, order] of seen)
        assert.deepEqual(plain(await historyOf(ambit).at(Order, 1, new Date(date))), order);
    }
  }
} finally {
  await ambit.close();
}
