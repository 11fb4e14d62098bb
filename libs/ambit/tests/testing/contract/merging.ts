import { AmbitError } from 'ambit-uow';
import type { Shop } from '../shop-store.js';
import { Customer, Line, Order, Product } from '../shop.js';
import { failureOf } from '../stores.js';

export const overTheWire = (value: unknown): any => JSON.parse(JSON.stringify(value));

export const changesOf = (uow): string[] =>
  uow
    .changes()
    .map(({ kind, type, fields }) =>
      kind === 'update' ? `update ${type} ${Object.keys(fields)}`.trim() : `${kind} ${type}`,
    )
    .sort();

export function merging(shop: Shop): void {
  const { run, nested, add, stored, take } = shop;
  let sent: any;
  let bob: Customer;
  beforeEach(async () => {
    const order = new Order([new Line('a', 1), new Line('b', 2)], new Customer('ann'));
    order.gifts = [{ id: 'a' } as Product];
    await add(order.customer!, (bob = new Customer('bob')), order);
    sent = overTheWire(await stored(Order, order.id));
  });

  it('writes nothing for what a read gave, as it is or as JSON', async () => {
    const frozen = await shop.ambit.read(() => shop.orders.get(sent.id, { include: ['customer'] }));
    await run(async (uow) => {
      const order = await shop.orders.get(sent.id);
      for (const data of [sent, frozen, overTheWire(frozen), structuredClone(frozen), order])
        expect(await uow.merge(Order, data)).toBe(order);
      await uow.merge(Order, { id: String(sent.id), lines: sent.lines.toReversed() });
      expect(uow.changes()).toEqual([]);
    });
    expect(overTheWire(await stored(Order, sent.id))).toEqual(sent);
  });

  it('writes only what differs, and matches children by key', async () => {
    await run(async (uow) => {
      const [, kept] = (await shop.orders.get(sent.id)).lines;
      const lines = [
        { productId: 'c', quantity: '4' },
        { ...sent.lines[1], quantity: 5 },
      ];
      const order = await uow.merge(Order, { ...sent, status: 'paid', lines });
      expect(order.lines[1]).toBe(kept);
      expect(order.lines[0]).toBeInstanceOf(Line);
      expect(changesOf(uow)).toEqual([
        'delete Line',
        'insert Line',
        'update Line quantity',
        'update Order status',
      ]);
    });
    expect(await stored(Order, sent.id)).toMatchObject({
      version: 2,
      customer: sent.customer,
      lines: [
        { id: sent.lines[1].id, quantity: 5 },
        { productId: 'c', quantity: 4 },
      ],
    });
  });

  it('takes only the keys of other aggregates', async () => {
    const customer = { id: bob.id, email: 'edited' };
    await run((uow) => uow.merge(Order, { id: sent.id, customer, gifts: ['b', { id: 'c' }] }));
    const order = await stored(Order, sent.id);
    expect([order!.customer!.id, order!.gifts.map(({ id }) => id).sort()]).toEqual([
      bob.id,
      ['b', 'c'],
    ]);
    expect((await stored(Customer, bob.id))!.email).toBe('bob');
    await run((uow) => uow.merge(Order, { id: sent.id, customer: null, gifts: [] }));
    expect(await stored(Order, sent.id)).toMatchObject({
      customer: null,
      gifts: [],
      lines: [{}, {}],
    });
  });

  it('refuses a stale version, and that of a removed aggregate, with no retry', async () => {
    const [a, b] = overTheWire(await run(() => shop.products.getMany(['a', 'b'])));
    await run(async () => (await take('a'), shop.products.remove(await shop.products.get('b'))));
    for (const data of [a, b, { id: 'c', version: 0 }]) {
      let attempts = 0;
      const work = (uow) => (attempts++, uow.merge(Product, { ...data, stock: 1 }));
      expect(await failureOf(run(work, { retry: 2 }))).toMatchObject({
        code: 'CONFLICT',
        reason: 'expected-version',
        id: data.id,
      });
      expect(attempts).toBe(1);
    }
    expect(await shop.stock('a', 'b', 'c')).toEqual([9, undefined, 10]);
  });

  it('adds what is not stored, once under Promise.all', async () => {
    const order = await run(async (uow) => {
      const [one, other] = await Promise.all([
        uow.merge(Product, { id: 'd', name: 'D', stock: 1, version: 0 }),
        uow.merge(Product, { id: 'd', name: 'D', stock: 2 }),
      ]);
      expect(one).toBe(other);
      const lines = [{ id: null as never, productId: 'd', quantity: 1 }];
      return uow.merge(Order, { status: 'new', lines, gifts: ['d'] });
    });
    expect(await stored(Product, 'd')).toMatchObject({ stock: 2, version: 1 });
    expect(await stored(Order, order.id)).toMatchObject({ lines: [{}], gifts: [{ id: 'd' }] });
  });

  it('matches thousands of children, and refuses data that has no end', () =>
    run(async (uow) => {
      const lines = Array.from({ length: 5_000 }, (_, n) => ({
        id: 1e6 + n,
        productId: `p${n}`,
        quantity: 1,
      }));
      const [first] = (await uow.merge(Order, { id: sent.id, lines })).lines;
      expect(
        (await uow.merge(Order, { id: sent.id, lines: lines.toReversed() })).lines.at(-1),
      ).toBe(first);
      const details: any = {};
      details.colours = [details];
      await expect(uow.merge(Product, { id: 'a', details })).rejects.toThrow('Product.details');
      uow.clear();
    }));

  it("cannot take another aggregate's child", async () => {
    const other = new Order();
    await add(other);
    const taking = run((uow) => uow.merge(Order, { id: other.id, lines: sent.lines }));
    expect((await failureOf(taking)).code).toBe('CONSTRAINT');
    expect(overTheWire(await stored(Order, sent.id))).toEqual(sent);
  });

  it('names the field of bad data, and leaves the object as it was', () =>
    run(async (uow) => {
      const [line] = sent.lines;
      const cases: [object, string][] = [
        [{ lines: [line, { productId: 'c', quantity: 'many' }] }, 'Order.lines[1].quantity'],
        [{ lines: [{ ...line, quantity: 1.5 }] }, 'Order.lines[0].quantity'],
        [{ lines: [{ ...line, quantity: null }] }, 'Order.lines[0].quantity'],
        [{ lines: [{ ...line, productId: {} }] }, 'Order.lines[0].productId'],
        [{ lines: [line, line] }, 'Order.lines[1]'],
        [{ lines: [null] }, 'Order.lines[0]'],
        [{ lines: null }, 'Order.lines'],
        [{ deletedAt: '2026-02-30T00:00:00Z' }, 'Order.deletedAt'],
        [{ customer: { email: 'new' } }, 'Order.customer'],
        [{ gifts: [[]] }, 'Order.gifts[0]'],
        [{ version: 'x' }, 'Order.version'],
        [{ id: 2 ** 40 }, 'Order.id'],
      ];
      for (const [bad, path] of cases) {
        const error = await failureOf(uow.merge(Order, { ...sent, status: 'paid', ...bad }));
        expect([error.code, error.message.split(' ')[0]]).toEqual(['INVALID_VALUE', path]);
      }
      const long = await failureOf(uow.merge(Product, { id: 'a', name: 'x'.repeat(21) }));
      expect(long.issues).toMatchObject([{ path: ['name'] }]);
      for (const data of [null, [], 'x', new Date()])
        expect((await failureOf(uow.merge(Order, data as never))).code).toBe('INVALID_VALUE');
      expect(overTheWire(await shop.orders.get(sent.id))).toEqual(sent);
    }));

  it('takes no harm from __proto__ and unknown fields', () =>
    run(async (uow) => {
      const odd = '"__proto__": { "stock": 0, "admin": true }, "constructor": 1, "admin": true';
      for (const id of ['a', 'new']) {
        const text = `{ "id": "${id}", "name": "n", ${odd}, "details": { ${odd} } ${id === 'a' ? '' : ', "stock": 10'} }`;
        const product: any = await uow.merge(Product, JSON.parse(text));
        expect(Object.getPrototypeOf(product)).toBe(Product.prototype);
        expect([product.stock, product.admin, product.details.stock]).toEqual([
          10,
          undefined,
          undefined,
        ]);
      }
      expect(({} as any).admin).toBeUndefined();
    }));

  it('changes only what its rules allow', () =>
    run(async (uow) => {
      const rules = {
        status: (status, order) => (order.status = `${status}!`),
        lines: { quantity: true },
      } as const;
      const lines = sent.lines.map((line) => ({ ...line, quantity: 9 }));
      const refused: [object, string][] = [
        [{ customer: null }, 'Order.customer cannot be changed. These can: status, lines.'],
        [{ gifts: [] }, 'Order.gifts cannot'],
        [{ deletedAt: new Date() }, 'Order.deletedAt cannot'],
        [{ lines: [{ ...lines[0], productId: 'c' }] }, 'Order.lines[0].productId cannot'],
        [{ admin: true }, 'Order.admin cannot'],
      ];
      for (const [data, words] of refused)
        await expect(uow.merge(Order, { ...sent, lines, ...data }, rules)).rejects.toThrow(words);
      await expect(uow.merge(Order, { ...sent, lines: [] }, {})).rejects.toThrow(
        'Order.lines cannot',
      );
      const throwing = { ...rules, status: () => JSON.parse('no') };
      await failureOf(uow.merge(Order, { ...sent, status: 'paid', lines }, throwing));
      expect(uow.changes()).toEqual([]);
      expect(await uow.merge(Order, { ...sent, status: 'paid', lines }, rules)).toMatchObject({
        status: 'paid!',
        lines: [{ quantity: 9 }, { quantity: 9 }],
      });
    }));

  it('rewinds with a savepoint, and gives each retry the same start', async () => {
    let attempts = 0;
    const work = async (uow) => {
      const order = await shop.orders.get(sent.id);
      const undone = async () => {
        await uow.merge(Order, { id: sent.id, status: 'undone', lines: [] });
        await uow.merge(Product, { id: 'd', name: 'D', stock: 1 });
        await uow.flush();
        throw new Error('undo');
      };
      await failureOf(nested(undone));
      expect(overTheWire(order)).toEqual(sent);
      await uow.merge(Order, { ...sent, lines: [...sent.lines, { productId: 'c', quantity: 1 }] });
      if (++attempts === 1) throw new AmbitError('CONFLICT', 'Again.', { reason: 'version' });
    };
    await run(work, { retry: 1 });
    expect(await stored(Order, sent.id)).toMatchObject({ version: 2, lines: [{}, {}, {}] });
    expect(await stored(Product, 'd')).toBeUndefined();
  });
}
