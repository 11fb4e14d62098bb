import { Repository } from 'ambit-uow/domain';
import type { Archive } from '@desk/contracts';
import type { Shipment } from './shipment.js';

/** Every shipment, by the id of its order. */
export abstract class Shipments extends Repository<Shipment, string> {
  /** The order's shipment. The worker prepares them in its own time, so this may add it. */
  abstract findOrPrepare(orderId: string): Promise<Shipment>;

  /** Removes the shipments of these orders, and gives their rows. */
  abstract archive(orderIds: readonly string[]): Promise<Archive>;
}
