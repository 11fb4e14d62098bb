import { EntitySchema } from 'typeorm';
import { Shipment } from '@desk/shipping/domain';

export const shipmentSchema = new EntitySchema<Shipment>({
  name: 'Shipment',
  target: Shipment,
  schema: 'shipping',
  tableName: 'shipments',
  columns: {
    orderId: { name: 'order_id', type: 'text', primary: true },
    status: { type: 'text' },
    carrier: { type: 'text', nullable: true },
    trackingNumber: { name: 'tracking_number', type: 'text', nullable: true },
    shippedAt: { name: 'shipped_at', type: 'timestamptz', precision: 3, nullable: true },
    labelId: { name: 'label_id', type: 'uuid', nullable: true },
    version: { type: 'integer', version: true },
  },
});
