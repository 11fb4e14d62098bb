import { EntitySchema } from 'typeorm';
import { Discount, Money, Order, OrderLine, TaxRate } from '@desk/sales/domain';
import { embeddedAddress } from './address.schema.js';
import { decimalColumn } from './decimal-column.js';

export const orderSchema = new EntitySchema<Order>({
  name: 'Order',
  target: Order,
  schema: 'sales',
  tableName: 'orders',
  columns: {
    id: { type: 'text', primary: true },
    customerId: { name: 'customer_id', type: 'text', nullable: true },
    origin: { type: 'text' },
    status: { type: 'text' },
    placedAt: { name: 'placed_at', type: 'timestamptz', precision: 3 },
    statusChangedAt: {
      name: 'status_changed_at',
      type: 'timestamptz',
      precision: 3,
      nullable: true,
    },
    expiresAt: { name: 'expires_at', type: 'timestamptz', precision: 3, nullable: true },
    cancellationReason: { name: 'cancellation_reason', type: 'text', nullable: true },
    freight: decimalColumn('freight', Money),
    taxRate: decimalColumn('tax_rate', TaxRate),
    shipToName: { name: 'ship_to_name', type: 'text', nullable: true },
    version: { type: 'integer', version: true },
  },
  embeddeds: { shipTo: embeddedAddress },
  relations: {
    lines: { type: 'one-to-many', target: 'OrderLine', inverseSide: 'order', cascade: true },
  },
  foreignKeys: [
    {
      name: 'orders_customer',
      target: 'Customer',
      columnNames: ['customerId'],
      referencedColumnNames: ['id'],
    },
  ],
  indices: [
    { name: 'orders_by_date', columns: ['placedAt', 'id'] },
    { name: 'orders_by_customer', columns: ['customerId', 'placedAt', 'id'] },
  ],
});

// TypeORM needs the way back from a line to its order. The domain class does without it.
export const orderLineSchema = new EntitySchema<OrderLine & { order?: Order }>({
  name: 'OrderLine',
  target: OrderLine,
  schema: 'sales',
  tableName: 'order_lines',
  columns: {
    orderId: { name: 'order_id', type: 'text', primary: true },
    position: { type: 'integer', primary: true },
    productId: { name: 'product_id', type: 'text' },
    description: { type: 'text', nullable: true },
    unitPrice: decimalColumn('unit_price', Money),
    quantity: { type: 'integer' },
    discount: decimalColumn('discount', Discount),
  },
  relations: {
    order: {
      type: 'many-to-one',
      target: 'Order',
      inverseSide: 'lines',
      joinColumn: { name: 'order_id', foreignKeyConstraintName: 'order_lines_order' },
      nullable: false,
      onDelete: 'CASCADE',
    },
  },
  checks: [{ name: 'order_lines_discount', expression: 'discount between 0 and 1' }],
});
