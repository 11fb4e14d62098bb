import { Controller, Get, Inject, Param, Query, Res } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { Response } from 'express';
import type { z } from 'zod';
import {
  GetOrder,
  GetOrderHistory,
  ListOrders,
  type OrderPage,
  type OrderSummary,
  type OrderView,
} from '@desk/sales/application';
import { edits, editSearch, withUserNames, type NamedEdits } from '../history/edits.js';
import { found } from '../problems/problem.js';
import { ProductCodes } from '../products/product-codes.js';
import { Route } from '../reference/route.js';
import { pageOf } from '../reference/shapes.js';
import { id } from '../requests/fields.js';
import { tagged } from '../requests/versioned.js';
import { orderSearch } from './order-requests.js';
import { order, orderSummary } from './order-responses.js';

@Controller('orders')
export class OrdersController {
  constructor(
    @Inject(QueryBus) private readonly queries: QueryBus,
    @Inject(ProductCodes) private readonly codes: ProductCodes,
  ) {}

  @Get()
  @Route('Search the orders, newest first', { role: 'viewer', gives: pageOf(orderSummary) })
  async list(
    @Query({ schema: orderSearch }) search: z.infer<typeof orderSearch>,
  ): Promise<OrderPage<OrderSummary>> {
    return this.queries.execute(new ListOrders(await this.codes.in(search)));
  }

  @Get(':id')
  @Route('Get an order, with its ETag', { role: 'viewer', gives: order })
  async get(
    @Param('id', { schema: id }) orderId: string,
    @Res({ passthrough: true }) response: Response,
  ): Promise<OrderView> {
    return tagged(response, await this.load(orderId));
  }

  @Get(':id/history')
  @Route('Who changed an order, newest first', { role: 'viewer', gives: edits })
  async history(
    @Param('id', { schema: id }) orderId: string,
    @Query({ schema: editSearch }) search: z.infer<typeof editSearch>,
  ): Promise<NamedEdits> {
    const page = await this.queries.execute(new GetOrderHistory({ orderId, ...search }));
    if (page.items.length === 0) await this.load(orderId);
    return withUserNames(this.queries, page);
  }

  private async load(orderId: string): Promise<OrderView> {
    return found(await this.queries.execute(new GetOrder(orderId)), `order ${orderId}`);
  }
}
