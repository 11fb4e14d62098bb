import { AggregateRoot } from 'ambit-uow/domain';
import { OrderAmended, OrderPlaced, OrderWithdrawn, type OrderEvent } from '@desk/sales/contracts';
import { Address, type AddressDetails } from '../customer/address.js';
import type { Customer } from '../customer/customer.js';
import { Money } from '../money/money.js';
import type { ReservedItem, StockItem } from '../ports/stock.js';
import { SalesError } from '../sales-error.js';
import { TaxRate } from '../tax/tax-rate.js';
import { excess, reviseLines, type WantedLine } from './amendment.js';
import { OrderLine, type LineDetails } from './order-line.js';
import { actionsOf, type OrderAction, type OrderOrigin, type OrderStatus } from './order-status.js';

/** An order that was taken somewhere else. Returns have negative quantities. */
export interface PastOrder {
  readonly id: string;
  readonly customerId: string | null;
  readonly placedAt: Date;
  readonly shipped: boolean;
  readonly freight: Money;
  readonly shipToName: string | null;
  readonly shipTo: Partial<AddressDetails>;
  readonly lines: readonly LineDetails[];
}

interface Placement {
  readonly now: Date;
  readonly holdSeconds: number;
  readonly taxRate: TaxRate;
}

/** A customer's order. It is placed, and maybe confirmed. Then it ships, is cancelled or expires. */
export class Order extends AggregateRoot<OrderEvent> {
  /** The most lines in an order placed at the desk. */
  static readonly MAX_LINES = 200;

  declare readonly version: number;
  readonly id: string;
  readonly customerId: string | null;
  readonly placedAt: Date;
  readonly freight: Money;
  readonly shipToName: string | null;
  readonly shipTo: Address;
  readonly lines: readonly OrderLine[];
  readonly status: OrderStatus;
  /** When the desk last changed its status. Null while it has the one that it arrived with. */
  readonly statusChangedAt: Date | null = null;
  readonly cancellationReason: string | null = null;

  private constructor(
    details: PastOrder,
    readonly origin: OrderOrigin,
    readonly taxRate: TaxRate,
    /** Null unless it is waiting to be confirmed. */
    readonly expiresAt: Date | null,
  ) {
    super();
    this.id = details.id;
    this.customerId = details.customerId;
    this.placedAt = details.placedAt;
    this.freight = details.freight;
    this.shipToName = details.shipToName;
    this.shipTo = new Address(details.shipTo);
    this.lines = details.lines.map((line, index) => new OrderLine(details.id, index + 1, line));
    this.status = details.shipped ? 'shipped' : 'placed';
  }

  /** A new order to the customer's address, for lines whose stock is reserved. */
  static place(id: string, to: Customer, lines: readonly LineDetails[], terms: Placement): Order {
    checkWanted(lines);
    const expiresAt = new Date(terms.now.getTime() + terms.holdSeconds * 1000);
    const details = {
      id,
      customerId: to.id,
      placedAt: terms.now,
      shipped: false,
      freight: Money.ZERO,
      shipToName: to.name,
      shipTo: to.address,
      lines,
    };
    const order = new Order(details, 'desk', terms.taxRate, expiresAt);
    order.record(new OrderPlaced(order.sale(order.total), expiresAt));
    return order;
  }

  static fromHistory(past: PastOrder): Order {
    checkNotEmpty(past.lines);
    return new Order(past, 'import', TaxRate.NONE, null);
  }

  /** The sum of the lines, without freight or tax. */
  get total(): Money {
    return this.lines.reduce((sum, line) => sum.plus(line.total), Money.ZERO);
  }

  /** The stock that is reserved for it, and has not left. */
  heldStock(): StockItem[] {
    const isOpen = this.status === 'placed' || this.status === 'confirmed';
    return isOpen && this.origin === 'desk' ? excess(this.lines, []) : [];
  }

  /** The stock to reserve before the order can be amended to these lines. */
  shortfall(wanted: readonly WantedLine[]): StockItem[] {
    this.checkAllows('amend');
    checkWanted(wanted);
    return excess(wanted, this.lines);
  }

  /** Replaces the lines, once their shortfall is reserved. Gives the stock that it frees. */
  amend(
    wanted: readonly WantedLine[],
    reserved: readonly (StockItem & ReservedItem)[],
  ): StockItem[] {
    this.checkAllows('amend');
    checkWanted(wanted);
    const freed = excess(this.lines, wanted);
    const before = this.total;
    this.set({ lines: reviseLines(this.id, this.lines, wanted, reserved) });
    this.record(new OrderAmended(this.sale(this.total.plus(before.times(-1)))));
    return freed;
  }

  /** Ships to the customer's name and address of today. With another country comes its tax. */
  readdress(to: Customer, taxRate: TaxRate): void {
    this.checkAllows('amend');
    if (to.address.country !== this.shipTo.country) this.set({ taxRate });
    this.set({ shipToName: to.name, shipTo: new Address(to.address) });
  }

  confirm(now: Date): void {
    this.checkAllows('confirm');
    this.moveTo('confirmed', now);
  }

  ship(now: Date): void {
    this.checkAllows('ship');
    this.moveTo('shipped', now);
  }

  /** Gives the stock that it frees. */
  cancel(reason: string | null, now: Date): StockItem[] {
    this.checkAllows('cancel');
    this.set({ cancellationReason: reason });
    return this.withdraw('cancelled', now);
  }

  /** Ends an order that is still waiting to be confirmed. Gives the stock that it frees. */
  expire(now: Date): StockItem[] {
    return this.expiresAt ? this.withdraw('expired', now) : [];
  }

  private withdraw(status: 'cancelled' | 'expired', now: Date): StockItem[] {
    const freed = this.heldStock();
    this.moveTo(status, now);
    this.record(new OrderWithdrawn(this.sale(this.total.times(-1))));
    return freed;
  }

  private moveTo(status: OrderStatus, now: Date): void {
    this.set({ status, statusChangedAt: now, expiresAt: null });
  }

  private set(changes: Partial<Order>): void {
    Object.assign(this, changes);
  }

  private sale(revenue: Money): OrderEvent['sale'] {
    return { orderId: this.id, fromVersion: this.version ?? 0, revenue: String(revenue) };
  }

  private checkAllows(action: OrderAction): void {
    const allowed = actionsOf(this);
    if (allowed.includes(action)) return;
    if (action === 'amend' && allowed.length > 0) {
      throw new SalesError(
        'ORDER_IMPORTED',
        `Order ${this.id} was imported, so its lines and address are fixed. Cancel it and place a new one.`,
      );
    }
    throw new SalesError(
      'ORDER_CLOSED',
      `Cannot ${action} order ${this.id}: it is already ${this.status}.`,
    );
  }
}

function checkNotEmpty(lines: readonly unknown[]): void {
  if (lines.length === 0)
    throw new SalesError('INVALID_ORDER', 'An order needs at least one line.');
}

function checkWanted(lines: readonly StockItem[]): void {
  checkNotEmpty(lines);
  if (lines.length > Order.MAX_LINES) {
    throw new SalesError(
      'INVALID_ORDER',
      `An order has at most ${Order.MAX_LINES} lines, not ${lines.length}. Split it.`,
    );
  }
  if (lines.some((line) => line.quantity < 1)) {
    throw new SalesError('INVALID_ORDER', 'Each line needs a quantity of at least 1.');
  }
}
