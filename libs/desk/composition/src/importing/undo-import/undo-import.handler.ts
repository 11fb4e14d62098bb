import { Inject } from '@nestjs/common';
import { CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit, Pipeline } from 'ambit-uow/nestjs';
import { Product } from '@desk/inventory/domain';
import { RebuildDailySales } from '@desk/sales/application';
import { Customer, Order } from '@desk/sales/domain';
import { Shipment } from '@desk/shipping/domain';
import { ImportError } from '../import-error.js';
import { readImports, type ImportView, type RecordKind } from '../ledger/import-views.js';
import { refuseIfInUse } from './dependents.js';
import { UndoImport } from './undo-import.command.js';

@CommandHandler(UndoImport)
@Pipeline({ authorize: ['admin'], timeout: 600_000 })
export class UndoImportHandler implements ICommandHandler<UndoImport> {
  constructor(
    @InjectAmbit() private readonly ambit: Ambit,
    @Inject(CommandBus) private readonly commands: CommandBus,
  ) {}

  async execute({ importId }: UndoImport): Promise<ImportView> {
    const uow = this.ambit.current();
    await uow.sql('lock table desk.imports in exclusive mode');
    const found = await this.get(importId);
    if (found.status === 'undone') return found;
    if (found.status === 'unrecorded') {
      throw new ImportError(
        'IMPORT_NOT_RECORDED',
        `Import ${importId} stands for the imports made before the desk noted what each one adds, so it cannot be undone.`,
      );
    }
    // No new work may come to depend on it. Products come first, as in the commit of an order.
    await uow.sql(
      'lock table inventory.products, sales.customers, sales.orders, shipping.shipments in exclusive mode',
    );
    await refuseIfInUse(this.ambit, importId);

    for await (const ids of this.batches(importId, 'orders')) {
      await uow.removeWhere(Shipment, ({ orderId }) => orderId.in(ids));
      await uow.removeWhere(Order, ({ id }) => id.in(ids));
    }
    for await (const ids of this.batches(importId, 'customers')) {
      await uow.removeWhere(Customer, ({ id }) => id.in(ids));
    }
    for await (const ids of this.batches(importId, 'products')) {
      await uow.removeWhere(Product, ({ id }) => id.in(ids));
    }
    await uow.sql('update desk.imports set undone_at = now() where id = $1', [importId]);
    await this.commands.execute(new RebuildDailySales());
    return this.get(importId);
  }

  private async get(importId: string): Promise<ImportView> {
    const [found] = await readImports(this.ambit, importId);
    if (found) return found;
    throw new ImportError('NOT_FOUND', `There is no import ${importId}.`);
  }

  /** One at a time, so that memory does not grow with the import. */
  private async *batches(importId: string, kind: RecordKind): AsyncGenerator<string[]> {
    for (let after = '0'; ;) {
      const [batch] = await this.ambit.current().sql<{ position: string; ids: string[] }>(
        `select id::text as position, ids from desk.imported_records
          where import_id = $1 and kind = $2 and id > $3 order by id limit 1`,
        [importId, kind, after],
      );
      if (!batch) return;
      yield batch.ids;
      after = batch.position;
    }
  }
}
