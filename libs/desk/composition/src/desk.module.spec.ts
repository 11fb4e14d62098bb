import { jest } from '@jest/globals';
import { outboxOf } from 'ambit-uow/outbox';
import { AddProduct, GetProduct, ListProducts } from '@desk/inventory/application';
import {
  AmendOrder,
  CancelOrder,
  ConfirmOrder,
  GetDailySales,
  GetOrder,
  GetOrderHistory,
  GetSalesReport,
  PlaceOrder,
  RebuildDailySales,
  ShipOrder,
} from '@desk/sales/application';
import { Money } from '@desk/sales/domain';
import { GetShipment } from '@desk/shipping/application';
import { itOnServer } from '@tools/postgres';
import { openTestDesk } from '../test/desk.js';
import { AddSample, ImportHistory, RetireSample } from './index.js';

function signal() {
  let resolve;
  return { promise: new Promise((done) => (resolve = done)), resolve };
}

describe('the desk', () => {
  let desk;
  const lines = (quantity, productId = 'TEA') => [{ productId, quantity, discount: '0.15' }];
  const place = (wanted = lines(1)) =>
    desk.send(new PlaceOrder({ newCustomer: { name: 'Deli' }, lines: wanted }));
  const sql = (text, values?) => desk.ambit.run((uow) => uow.sql(text, values));
  const addProduct = (id) =>
    desk.send(new AddProduct({ id, name: id, unitPrice: '7.75', stock: 1000, reorderLevel: 0 }));

  async function expectDailySalesToBeRight() {
    const days = await desk.ask(new GetDailySales({}));
    const { orders, revenue } = await desk.ask(new GetSalesReport());
    expect({
      orders: days.reduce((sum, day) => sum + day.orders, 0),
      revenue: String(days.reduce((sum, day) => sum.plus(Money.of(day.revenue)), Money.ZERO)),
    }).toEqual({ orders, revenue });
    expect((await outboxOf(desk.ambit).backlog()).due).toBe(0);
    expect(await outboxOf(desk.ambit).deadLetters()).toEqual([]);
  }

  beforeAll(async () => {
    desk = await openTestDesk();
    await desk.send(new AddSample());
    await desk.send(new RetireSample());
    await addProduct('TEA');
  });
  afterAll(() => desk.close());

  it('drops the events of sample orders that were archived', async () => {
    await desk.deliver();
    expect(await sql('select from shipping.shipments')).toEqual([]);
    await expectDailySalesToBeRight();
  });

  it('leaves the archiving of the sample out of the history', async () => {
    const search = { orderId: 'DEMO-1001', limit: 1 };
    expect((await desk.ask(new GetOrderHistory(search))).items).toMatchObject([
      { command: 'AddSample' },
    ]);
  });

  it('commits a rush of orders for one product in groups, each with its key and history', async () => {
    await addProduct('RUSH');
    const { customerId } = await desk.ask(new GetOrder(await place()));
    const order = (n) =>
      desk.send(new PlaceOrder({ customerId, lines: lines(1, 'RUSH') }, { key: `rush-${n}` }));
    // On a busy machine, a group would close for lack of time.
    const clock = jest.spyOn(performance, 'now').mockReturnValue(performance.now() - 60_000);
    const rush = Promise.all(Array.from({ length: 60 }, (_, n) => order(n)));
    const ids = await rush.finally(() => clock.mockRestore());
    const [{ orders, commits }] = await sql(
      'select count(*)::int as orders, count(distinct xmin::text)::int as commits from sales.orders where id = any($1)',
      [ids],
    );
    expect([orders, (await desk.ask(new GetProduct('RUSH'))).stock]).toEqual([60, 940]);
    expect(commits).toBeLessThanOrEqual(12);
    expect(await order(59)).toBe(ids[59]);
    const { items } = await desk.ask(new GetOrderHistory({ orderId: ids[59], limit: 5 }));
    expect(items).toMatchObject([{ command: 'PlaceOrder' }]);
    await desk.deliver();
    await expectDailySalesToBeRight();
  });

  it('cancels an order whose stock comes back on top of the largest integer', async () => {
    await addProduct('SAND');
    const order = await place(lines(5, 'SAND'));
    await sql("update inventory.products set stock = 2147483647 where id = 'SAND'");
    await desk.send(new CancelOrder(order));
    expect((await desk.ask(new GetProduct('SAND'))).stock).toBe(2_147_483_652);
    expect((await desk.ask(new ListProducts({ lowStock: true, limit: 5 }))).items).toEqual([]);
  });

  it('counts daily sales from events alone', async () => {
    const [kept, dropped] = [await place(), await place(lines(2))];
    await desk.send(new AmendOrder(kept, lines(3)));
    await desk.send(new CancelOrder(dropped));
    await desk.deliver();
    await expectDailySalesToBeRight();
  });

  it('counts nothing twice when it rebuilds while events are still queued', async () => {
    const [amended, cancelled] = [await place(), await place()];
    await desk.send(new AmendOrder(amended, lines(5)));
    await sql('update sales.daily_sales set revenue = -1');
    await sql(`insert into sales.daily_sales values ('2001-01-01', 1, 1)`);
    await desk.send(new RebuildDailySales());
    await desk.send(new AmendOrder(amended, lines(2)));
    await desk.send(new CancelOrder(cancelled));
    await desk.deliver();
    await expectDailySalesToBeRight();
  });

  it('takes a cancelled import out of the daily sales once, whenever it rebuilds', async () => {
    const past = (id) => ({
      ...{ id, customerId: null, placedAt: new Date('2020-01-01T23:30:00Z'), freight: '0' },
      ...{ shipToName: null, shipTo: {}, shipment: null },
      lines: [{ ...lines(1)[0], description: null, unitPrice: '2' }],
    });
    await desk.send(new ImportHistory(['A', 'B', 'C'].map(past)));
    await desk.send(new CancelOrder('A'));
    await desk.send(new RebuildDailySales());
    await desk.send(new CancelOrder('B'));
    await desk.deliver();
    expect(await desk.ask(new GetDailySales({ to: '2020-12-31' }))).toEqual([
      { day: '2020-01-01', orders: 1, revenue: '1.70' },
    ]);
  });

  itOnServer(
    'stays right when orders, shipping, the worker and rebuilds all run at once',
    async () => {
      const ids = await Promise.all(Array.from({ length: 12 }, () => place()));
      await Promise.all([
        desk.deliver(),
        ...ids.map((id, index) => desk.send(index % 2 ? new ShipOrder(id) : new CancelOrder(id))),
        desk.send(new RebuildDailySales()),
        desk.send(new RebuildDailySales()),
      ]);
      await desk.deliver();
      await expectDailySalesToBeRight();
      const shipments = await Promise.all(ids.map((id) => desk.ask(new GetShipment(id))));
      expect(shipments.map(({ status }) => status)).toEqual(
        ids.map((_, index) => (index % 2 ? 'shipped' : 'cancelled')),
      );
    },
  );

  itOnServer('ships an order while the worker is about to prepare its shipment', async () => {
    const id = await place();
    const { promise: shipping, resolve: shipped } = signal();
    const { promise: workerArrived, resolve: arrive } = signal();
    const committed = desk.inUnit(async (commands) => {
      await commands.execute(new ShipOrder(id));
      shipped();
      await workerArrived;
    });
    await shipping;
    let done = false;
    const delivered = desk.deliver().finally(() => (done = true));
    const waiting = `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
    while (!done && (await sql(waiting)).length === 0);
    arrive();
    await Promise.all([committed, delivered]);
    expect((await desk.ask(new GetShipment(id))).status).toBe('shipped');
  });

  it('expires an order that nobody confirmed, when its time comes', async () => {
    await addProduct('JAM');
    const [forgotten, confirmed] = [await place(lines(5, 'JAM')), await place(lines(7, 'JAM'))];
    await desk.send(new ConfirmOrder(confirmed));
    const state = async () => [
      (await desk.ask(new GetOrder(forgotten))).status,
      (await desk.ask(new GetShipment(forgotten))).status,
      (await desk.ask(new GetProduct('JAM'))).stock,
    ];
    await desk.deliver();
    expect(await state()).toEqual(['placed', 'pending', 988]);

    await sql(`update graphile_worker._private_jobs set run_at = run_at - interval '3 days'`);
    await desk.deliver();
    expect(await state()).toEqual(['expired', 'cancelled', 993]);
    expect((await desk.ask(new GetOrder(confirmed))).status).toBe('confirmed');
    const { items } = await desk.ask(new GetOrderHistory({ orderId: forgotten, limit: 1 }));
    expect(items).toMatchObject([{ command: 'ExpireOrder', userId: null }]);
    await expectDailySalesToBeRight();
  });

  itOnServer(
    'places an order in 3 round trips, with its key, its events and its history',
    async () => {
      await Promise.all(['P1', 'P2', 'P3'].map(addProduct));
      const { customerId } = await desk.ask(new GetOrder(await place()));
      const order = { customerId, lines: ['P1', 'P2', 'P3'].flatMap((id) => lines(1, id)) };
      desk.proxy.reset();
      await desk.send(new PlaceOrder(order, { key: 'once' }));
      expect(desk.proxy.roundTrips).toBe(3);
    },
  );
});
