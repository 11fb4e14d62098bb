import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Labels, Shipments } from '@desk/shipping/domain';
import { GetLabel } from './get-label.query.js';

@QueryHandler(GetLabel)
@Pipeline({ authorize: ['viewer'] })
export class GetLabelHandler implements IQueryHandler<GetLabel> {
  constructor(
    @Inject(Shipments) private readonly shipments: Shipments,
    @Inject(Labels) private readonly labels: Labels,
  ) {}

  async execute({ orderId }: GetLabel): Promise<string | undefined> {
    const shipment = await this.shipments.find(orderId);
    return shipment?.labelId ? this.labels.read(shipment.labelId) : undefined;
  }
}
