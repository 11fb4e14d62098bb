import { Controller, Get, Inject, Param, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { z } from 'zod';
import {
  GetCustomer,
  GetCustomerHistory,
  ListCustomers,
  type CustomerHistory,
  type CustomerPage,
  type CustomerView,
} from '@desk/sales/application';
import { found } from '../problems/problem.js';
import { Route } from '../reference/route.js';
import { address, amount, optionalText, pageOf, revenueRow } from '../reference/shapes.js';
import { id, paging, searchText } from '../requests/fields.js';

const customerSearch = z.strictObject({ q: searchText, ...paging });

const customer = z
  .object({
    id: z.string(),
    name: z.string(),
    contactName: optionalText,
    phone: optionalText,
    address,
  })
  .meta({ id: 'Customer' });

const history = z.object({
  orders: z.int(),
  revenue: amount,
  months: z.array(revenueRow),
  products: z.array(revenueRow),
});

@Controller('customers')
export class CustomersController {
  constructor(@Inject(QueryBus) private readonly queries: QueryBus) {}

  @Get()
  @Route('Search the customers, by name', { role: 'viewer', gives: pageOf(customer) })
  list(
    @Query({ schema: customerSearch }) search: z.infer<typeof customerSearch>,
  ): Promise<CustomerPage> {
    return this.queries.execute(new ListCustomers(search));
  }

  @Get(':id')
  @Route('Get a customer', { role: 'viewer', gives: customer })
  async get(@Param('id', { schema: id }) customerId: string): Promise<CustomerView> {
    return found(await this.queries.execute(new GetCustomer(customerId)), `customer ${customerId}`);
  }

  @Get(':id/history')
  @Route('What a customer has bought', { role: 'viewer', gives: history })
  async history(@Param('id', { schema: id }) customerId: string): Promise<CustomerHistory> {
    await this.get(customerId);
    return this.queries.execute(new GetCustomerHistory(customerId));
  }
}
