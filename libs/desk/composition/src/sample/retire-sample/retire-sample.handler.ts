import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { SAMPLE_PREFIX } from '../sample-data.js';
import { RetireSample } from './retire-sample.command.js';

const OF_SAMPLE_ORDER =
  'order_id in (select id from sales.orders where starts_with(customer_id, $1))';

// Rows that refer to others come first.
const SAMPLE_ROWS = [
  ['shipping.shipments', OF_SAMPLE_ORDER],
  ['sales.order_lines', OF_SAMPLE_ORDER],
  ['sales.orders', 'starts_with(customer_id, $1)'],
  ['sales.customers', 'starts_with(id, $1)'],
  ['inventory.products', 'starts_with(id, $1)'],
] as const;

@CommandHandler(RetireSample)
export class RetireSampleHandler implements ICommandHandler<RetireSample> {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  async execute(): Promise<boolean> {
    const uow = this.ambit.current();
    const [sample] = await uow.sql<{ state: string }>('select state from desk.sample for update');
    if (sample?.state === 'retired') return false;
    await uow.sql(`update desk.sample set state = 'retired'`);
    if (sample?.state !== 'active') return false;

    // An order that committed between two of the moves would lose its lines to the cascade.
    await uow.sql('lock table inventory.products, sales.orders in exclusive mode');
    for (const [table, condition] of SAMPLE_ROWS) {
      await uow.sql(
        `with moved as (delete from ${table} where ${condition} returning *)
         insert into desk.sample_archive (source, content) select $2, to_jsonb(moved) from moved`,
        [SAMPLE_PREFIX, table],
      );
    }
    return true;
  }
}
