import { Controller, Get, Header, Inject, Req } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { Request } from 'express';
import { IsSampleActive } from '@desk/composition';
import { ListProducts } from '@desk/inventory/application';
import { GetSalesReport, ListCustomers } from '@desk/sales/application';
import { welcomeText } from './welcome-text.js';

@Controller()
export class WelcomeController {
  constructor(@Inject(QueryBus) private readonly queries: QueryBus) {}

  @Get()
  @Header('Content-Type', 'text/plain; charset=utf-8')
  @Header('X-Content-Type-Options', 'nosniff')
  async welcome(@Req() request: Request): Promise<string> {
    const [sample, report, customers, products] = await Promise.all([
      this.queries.execute(new IsSampleActive()),
      this.queries.execute(new GetSalesReport(0)),
      this.queries.execute(new ListCustomers({ limit: 1 })),
      this.queries.execute(new ListProducts({ limit: 100 })),
    ]);
    return welcomeText({
      origin: `${request.protocol}://${request.host}`,
      sample,
      report,
      customerId: customers[0]?.id,
      productId: products.find(({ stock }) => stock > 0)?.id,
    });
  }
}
