import { Inject } from '@nestjs/common';
import { CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { ImportOrders, type ImportResult } from '@desk/sales/application';
import { ImportShipments } from '@desk/shipping/application';
import { ImportHistory } from './import-history.command.js';

@CommandHandler(ImportHistory)
export class ImportHistoryHandler implements ICommandHandler<ImportHistory> {
  constructor(@Inject(CommandBus) private readonly commands: CommandBus) {}

  async execute({ entries }: ImportHistory): Promise<ImportResult> {
    const orders = await this.commands.execute(
      new ImportOrders(
        entries.map(({ shipment, ...order }) => ({ ...order, shipped: !!shipment })),
      ),
    );
    const added = new Set(orders.added);
    const refused = new Set(orders.differences.map(({ id }) => id));
    const differences = await this.commands.execute(
      new ImportShipments(
        entries
          // An open order that was here before may have been shipped or cancelled since.
          .filter(({ id, shipment }) => added.has(id) || (shipment && !refused.has(id)))
          .map(({ id, shipment }) => ({
            orderId: id,
            carrier: null,
            shippedAt: null,
            ...shipment,
          })),
      ),
    );
    return {
      added: orders.added,
      unchanged: orders.unchanged - differences.length,
      differences: [...orders.differences, ...differences],
    };
  }
}
