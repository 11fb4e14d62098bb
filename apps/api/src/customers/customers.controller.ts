import { Controller, Get, Inject, Param, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { z } from 'zod';
import { GetCustomer, ListCustomers, type CustomerView } from '@desk/sales/application';
import { found } from '../problems/problem.js';
import { id } from '../requests/fields.js';
import { byName, page, type Page } from '../requests/pages.js';
import { valid } from '../requests/valid.js';

@Controller('v1/customers')
export class CustomersController {
  constructor(@Inject(QueryBus) private readonly queries: QueryBus) {}

  @Get()
  list(@Query(valid(byName)) search: z.infer<typeof byName>): Promise<Page<CustomerView>> {
    return page(
      search.limit,
      (limit) => this.queries.execute(new ListCustomers({ ...search, limit })),
      (customer) => ({ name: customer.name, id: customer.id }),
    );
  }

  @Get(':id')
  async get(@Param('id', valid(id)) customerId: string): Promise<CustomerView> {
    return found(await this.queries.execute(new GetCustomer(customerId)), `customer ${customerId}`);
  }
}
