import { pipeline } from 'node:stream/promises';
import { Controller, Get, Inject, Query, Res } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { stringify } from 'csv-stringify';
import type { Response } from 'express';
import type { z } from 'zod';
import { ExportOrders, type OrderPage, type OrderView } from '@desk/sales/application';
import { orderFilter } from '../orders/order-requests.js';
import { ProductCodes } from '../products/product-codes.js';
import { Route } from '../reference/route.js';
import { COLUMNS, rowsOf } from './order-rows.js';

const ORDERS_AT_ONCE = 200;

@Controller('exports')
@ApiTags('Import and export')
export class ExportsController {
  constructor(
    @Inject(QueryBus) private readonly queries: QueryBus,
    @Inject(ProductCodes) private readonly codes: ProductCodes,
  ) {}

  // Pages, not a cursor: a slow download must not hold a connection, least of all the embedded one.
  @Get('orders.csv')
  @Route('Export orders, with a row for each line', { role: 'viewer', gives: 'text/csv' })
  async orders(
    @Query({ schema: orderFilter }) given: z.infer<typeof orderFilter>,
    @Res() response: Response,
  ): Promise<void> {
    const filter = await this.codes.in(given);
    const load = (after?: string): Promise<OrderPage<OrderView>> =>
      this.queries.execute(new ExportOrders({ ...filter, after, limit: ORDERS_AT_ONCE }));
    const first = await load();
    await pipeline(
      async function* () {
        for (let page = first; ; page = await load(page.next)) {
          yield* page.items.flatMap(rowsOf);
          if (page.next === null) return;
        }
      },
      stringify({
        bom: true,
        header: true,
        columns: COLUMNS,
        record_delimiter: 'windows',
        quoted_match: /[;\t\r\n]/,
      }),
      response.attachment('orders.csv'),
    );
  }
}
