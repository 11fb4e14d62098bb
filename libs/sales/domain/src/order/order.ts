import { Address, type AddressDetails } from '../customer/address.js';
import type { Customer } from '../customer/customer.js';
import { Money } from '../money/money.js';
import type { StockItem } from '../ports/stock.js';
import { SalesError } from '../sales-error.js';
import { OrderLine, type LineDetails } from './order-line.js';

export const ORDER_STATUSES = ['placed', 'shipped', 'cancelled'] as const;
export type OrderStatus = (typeof ORDER_STATUSES)[number];

/** An order placed at the desk reserves stock. An imported one is history, and reserves none. */
export type OrderOrigin = 'desk' | 'import';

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

/** A customer's order. It is placed, then either shipped or cancelled. */
export class Order {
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
  status: OrderStatus;
  /** When the desk shipped or cancelled it. Null while it has the status that it arrived with. */
  statusChangedAt: Date | null = null;
  cancellationReason: string | null = null;

  private constructor(
    readonly origin: OrderOrigin,
    details: PastOrder,
  ) {
    if (details.lines.length === 0) {
      throw new SalesError('INVALID_ORDER', 'An order needs at least one line.');
    }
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
  static place(id: string, customer: Customer, lines: readonly LineDetails[], now: Date): Order {
    if (lines.length > Order.MAX_LINES) {
      throw new SalesError(
        'INVALID_ORDER',
        `An order has at most ${Order.MAX_LINES} lines, not ${lines.length}. Split it.`,
      );
    }
    if (lines.some((line) => line.quantity < 1)) {
      throw new SalesError('INVALID_ORDER', 'Each line needs a quantity of at least 1.');
    }
    return new Order('desk', {
      id,
      customerId: customer.id,
      placedAt: now,
      shipped: false,
      freight: Money.ZERO,
      shipToName: customer.name,
      shipTo: customer.address,
      lines,
    });
  }

  static fromHistory(past: PastOrder): Order {
    return new Order('import', past);
  }

  /** The sum of the lines, without freight. */
  get total(): Money {
    return this.lines.reduce((sum, line) => sum.plus(line.total), Money.ZERO);
  }

  /** Cancels the order, and gives the stock that it no longer needs. */
  cancel(reason: string | null, now: Date): StockItem[] {
    this.moveTo('cancelled', now);
    this.cancellationReason = reason;
    if (this.origin === 'import') return [];
    return this.lines.map(({ productId, quantity }) => ({ productId, quantity }));
  }

  ship(now: Date): void {
    this.moveTo('shipped', now);
  }

  private moveTo(status: 'shipped' | 'cancelled', now: Date): void {
    if (this.status !== 'placed') {
      throw new SalesError(
        this.status === 'shipped' ? 'ORDER_SHIPPED' : 'ORDER_CANCELLED',
        this.status === status
          ? `Order ${this.id} is already ${status}.`
          : `Order ${this.id} is ${this.status}, so it cannot be ${status}.`,
      );
    }
    this.status = status;
    this.statusChangedAt = now;
  }
}
