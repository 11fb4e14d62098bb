import { Customer } from '../customer/customer.js';
import { Discount } from '../money/discount.js';
import { Money } from '../money/money.js';
import { TaxRate } from '../tax/tax-rate.js';
import { Order } from './order.js';

const now = new Date('2024-03-01T10:00:00Z');
const customer = Customer.register({ id: 'CAFE', name: 'Corner Café', address: { city: 'Leeds' } });
const line = (quantity = 2, price = '4.50', discount = '0') => ({
  productId: 'TEA',
  description: 'Tea',
  unitPrice: Money.of(price),
  quantity,
  discount: Discount.of(discount),
});
const place = (lines = [line()]) =>
  Order.place('A1', customer, lines, { now, holdSeconds: 60, taxRate: TaxRate.NONE });
const past = (lines = [line()]) =>
  Order.fromHistory({
    id: 'C1',
    customerId: null,
    placedAt: now,
    shipped: false,
    freight: Money.of('9'),
    shipToName: null,
    shipTo: {},
    lines,
  });

describe('Order', () => {
  it('goes to the address of its customer', () => {
    expect(place()).toMatchObject({ shipToName: 'Corner Café', shipTo: { city: 'Leeds' } });
  });

  it('totals its lines exactly, and numbers them even when a product repeats', () => {
    const order = place([line(3, '7.75', '0.15'), line(1, '0.001')]);
    expect(String(order.total)).toBe('19.7635');
    expect(order.lines.map((each) => each.position)).toEqual([1, 2]);
  });

  it('needs from 1 to 200 lines', () => {
    expect(() => place([])).toThrow('at least one line');
    expect(place(Array(200).fill(line())).lines).toHaveLength(200);
    expect(() => place(Array(201).fill(line()))).toThrow('at most 200 lines');
  });

  it.each([0, -1, 1.5, NaN, 1_000_001])('refuses a quantity of %d', (quantity) => {
    expect(() => place([line(quantity)])).toThrow('quantity');
  });

  it('gives its stock back when it is cancelled', () => {
    expect(place().cancel('Duplicate', now)).toEqual([{ productId: 'TEA', quantity: 2 }]);
  });

  it('gives no stock back when it came from history', () => {
    expect(past().cancel(null, now)).toEqual([]);
  });

  it('accepts a return with no customer from history', () => {
    expect(String(past([line(-2)]).total)).toBe('-9.00');
  });

  it('cannot be cancelled or shipped again once it has shipped', () => {
    const order = place();
    order.ship(now);
    expect(() => order.cancel(null, now)).toThrow('Cannot cancel order A1: it is already shipped');
    expect(() => order.ship(now)).toThrow('already shipped');
  });

  it('cannot be shipped or cancelled again once it is cancelled', () => {
    const order = place();
    order.cancel(null, now);
    expect(() => order.ship(now)).toThrow('Cannot ship order A1: it is already cancelled');
    expect(() => order.cancel(null, now)).toThrow('already cancelled');
  });

  it('records events whose revenue adds up to nothing once it is withdrawn', () => {
    const order = place();
    order.amend([line(1)], []);
    order.expire(now);
    expect(order.pullEvents().map((event) => [event.constructor.name, event.sale.revenue])).toEqual(
      [
        ['OrderPlaced', '9.00'],
        ['OrderAmended', '-4.50'],
        ['OrderWithdrawn', '-4.50'],
      ],
    );
  });

  it('balances its stock when a product is split over two lines', () => {
    const order = place([line(5)]);
    const wanted = [line(4), line(3, '99')];
    expect(order.shortfall(wanted)).toEqual([{ productId: 'TEA', quantity: 2 }]);
    expect(order.amend(wanted, [line(2, '99')])).toEqual([]);
    expect(String(order.total)).toBe('31.50');
  });

  it('keeps its lines, and never expires, when it came from history', () => {
    const order = past();
    expect(() => order.shortfall([line()])).toThrow('was imported');
    order.expire(now);
    expect(order.status).toBe('placed');
    expect(order.pullEvents()).toEqual([]);
  });
});
