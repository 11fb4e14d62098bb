import { Inject } from '@nestjs/common';
import { CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import type { Archive } from '@desk/contracts';
import { ArchiveProducts } from '@desk/inventory/application';
import { ArchiveSales, RebuildDailySales } from '@desk/sales/application';
import { ArchiveShipments } from '@desk/shipping/application';
import { SAMPLE_IDS } from '../sample-data.js';
import { RetireSample } from './retire-sample.command.js';

@CommandHandler(RetireSample)
export class RetireSampleHandler implements ICommandHandler<RetireSample> {
  constructor(
    @InjectAmbit() private readonly ambit: Ambit,
    @Inject(CommandBus) private readonly commands: CommandBus,
  ) {}

  async execute(): Promise<boolean> {
    const uow = this.ambit.current();
    const [sample] = await uow.sql<{ state: string }>('select state from desk.sample for update');
    if (sample?.state === 'retired') return false;
    await uow.sql(`update desk.sample set state = 'retired'`);
    if (sample?.state !== 'active') return false;

    // Products come first, as in the commit of an order. The other way round could deadlock.
    const { customers, products } = SAMPLE_IDS;
    await this.keep(await this.commands.execute(new ArchiveProducts(products)));
    const { orderIds, archive } = await this.commands.execute(
      new ArchiveSales(customers, products),
    );
    await this.keep(archive);
    await this.keep(await this.commands.execute(new ArchiveShipments(orderIds)));
    await this.commands.execute(new RebuildDailySales());
    return true;
  }

  private async keep(archive: Archive): Promise<void> {
    for (const [source, rows] of Object.entries(archive)) {
      await this.ambit
        .current()
        .sql(
          'insert into desk.sample_archive (source, content) select $1, unnest($2::text[])::jsonb',
          [source, rows],
        );
    }
  }
}
