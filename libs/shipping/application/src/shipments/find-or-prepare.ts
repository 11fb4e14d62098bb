import { Shipment, type Shipments } from '@desk/shipping/domain';

/** The worker prepares shipments in its own time, so an order may not have one yet. */
export async function findOrPrepare(shipments: Shipments, orderId: string): Promise<Shipment> {
  const found = await shipments.find(orderId);
  if (found) return found;
  const shipment = Shipment.prepare(orderId);
  shipments.add(shipment);
  return shipment;
}
