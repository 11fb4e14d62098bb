import { Repository } from 'ambit-uow/domain';
import type { Shipment } from './shipment.js';

/** Every shipment, by the id of its order. */
export abstract class Shipments extends Repository<Shipment, string> {}
