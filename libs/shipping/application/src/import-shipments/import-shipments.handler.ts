import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Shipment, Shipments } from '@desk/shipping/domain';
import { ImportShipments, type ShipmentDifference } from './import-shipments.command.js';

@CommandHandler(ImportShipments)
export class ImportShipmentsHandler implements ICommandHandler<ImportShipments> {
  constructor(@Inject(Shipments) private readonly shipments: Shipments) {}

  async execute({ shipments }: ImportShipments): Promise<ShipmentDifference[]> {
    const stored = await this.shipments.findMany(shipments.map(({ orderId }) => orderId));
    const known = new Map(stored.map((shipment) => [shipment.orderId, shipment]));
    const differences: ShipmentDifference[] = [];
    for (const { orderId, carrier, shippedAt } of shipments) {
      const shipment = Shipment.prepare(orderId);
      if (shippedAt) shipment.confirm({ carrier, trackingNumber: null, shippedAt });
      const existing = known.get(orderId);
      if (existing) {
        differences.push(...compare(existing, shipment).slice(0, 1));
      } else {
        this.shipments.add(shipment);
        known.set(orderId, shipment);
      }
    }
    return differences;
  }
}

function compare(stored: Shipment, given: Shipment): ShipmentDifference[] {
  const id = stored.orderId;
  const time = ({ shippedAt }: Shipment): string | null => shippedAt?.toISOString() ?? null;
  return [
    { id, field: 'shippedAt', stored: time(stored), given: time(given) },
    { id, field: 'carrier', stored: stored.carrier, given: given.carrier },
  ].filter((values) => values.stored !== values.given);
}
