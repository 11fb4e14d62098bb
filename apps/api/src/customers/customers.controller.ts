import { Body, Controller, Get, Inject, Param, Patch, Query, Res } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { Response } from 'express';
import { z } from 'zod';
import {
  CorrectCustomer,
  GetCustomer,
  GetCustomerEdits,
  GetCustomerHistory,
  ListCustomers,
  type CustomerHistory,
  type CustomerPage,
  type CustomerView,
} from '@desk/sales/application';
import { edits, editSearch, withUserNames, type NamedEdits } from '../history/edits.js';
import { found } from '../problems/problem.js';
import { Route } from '../reference/route.js';
import { amount, pageOf, revenueRow } from '../reference/shapes.js';
import { ExpectedVersion, IdempotencyKey } from '../requests/change-headers.js';
import { id } from '../requests/fields.js';
import { changed, tagged } from '../requests/versioned.js';
import { customer, customerChanges, customerSearch } from './customer-schemas.js';

const history = z.object({
  orders: z.int(),
  revenue: amount,
  months: z.array(revenueRow),
  products: z.array(revenueRow),
});

@Controller('customers')
export class CustomersController {
  constructor(
    @Inject(CommandBus) private readonly commands: CommandBus,
    @Inject(QueryBus) private readonly queries: QueryBus,
  ) {}

  @Get()
  @Route('Search the customers, by name', { role: 'viewer', gives: pageOf(customer) })
  list(
    @Query({ schema: customerSearch }) search: z.infer<typeof customerSearch>,
  ): Promise<CustomerPage> {
    return this.queries.execute(new ListCustomers(search));
  }

  @Get(':id')
  @Route('Get a customer, with its ETag', { role: 'viewer', gives: customer })
  async get(
    @Param('id', { schema: id }) customerId: string,
    @Res({ passthrough: true }) response: Response,
  ): Promise<CustomerView> {
    return tagged(response, await this.load(customerId));
  }

  @Patch(':id')
  @Route("Correct a customer's name, contact or address", { role: 'clerk', gives: customer })
  correct(
    @Param('id', { schema: id }) customerId: string,
    @Body({ schema: customerChanges }) changes: z.infer<typeof customerChanges>,
    @ExpectedVersion({ required: true }) expectedVersion: number | undefined,
    @IdempotencyKey() key: string | undefined,
    @Res({ passthrough: true }) response: Response,
  ): Promise<CustomerView> {
    const command = new CorrectCustomer(customerId, changes, { expectedVersion, key });
    return changed(response, `customer ${customerId}`, this.commands.execute(command), () =>
      this.load(customerId),
    );
  }

  @Get(':id/history')
  @Route('What a customer has bought', { role: 'viewer', gives: history })
  async history(@Param('id', { schema: id }) customerId: string): Promise<CustomerHistory> {
    await this.load(customerId);
    return this.queries.execute(new GetCustomerHistory(customerId));
  }

  @Get(':id/edits')
  @Route('Who changed a customer, newest first', { role: 'viewer', gives: edits })
  async edits(
    @Param('id', { schema: id }) customerId: string,
    @Query({ schema: editSearch }) paging: z.infer<typeof editSearch>,
  ): Promise<NamedEdits> {
    await this.load(customerId);
    const page = await this.queries.execute(new GetCustomerEdits(customerId, paging));
    return withUserNames(this.queries, page);
  }

  private async load(customerId: string): Promise<CustomerView> {
    return found(await this.queries.execute(new GetCustomer(customerId)), `customer ${customerId}`);
  }
}
