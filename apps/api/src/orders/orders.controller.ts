import { Controller, Get, Inject, Param, Query, Res } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { Response } from 'express';
import type { z } from 'zod';
import { GetUserNames } from '@desk/identity/application';
import {
  GetOrder,
  GetOrderHistory,
  ListOrders,
  type OrderPage,
  type OrderSummary,
  type OrderView,
} from '@desk/sales/application';
import { found } from '../problems/problem.js';
import { Route } from '../reference/route.js';
import { pageOf } from '../reference/shapes.js';
import { id } from '../requests/fields.js';
import { tagged } from '../requests/versioned.js';
import { editSearch, orderSearch } from './order-requests.js';
import { edit, order, orderSummary } from './order-responses.js';

@Controller('orders')
export class OrdersController {
  constructor(@Inject(QueryBus) private readonly queries: QueryBus) {}

  @Get()
  @Route('Search the orders, newest first', { role: 'viewer', gives: pageOf(orderSummary) })
  list(
    @Query({ schema: orderSearch }) search: z.infer<typeof orderSearch>,
  ): Promise<OrderPage<OrderSummary>> {
    return this.queries.execute(new ListOrders(search));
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
  @Route('Who changed an order, newest first', { role: 'viewer', gives: pageOf(edit) })
  async history(
    @Param('id', { schema: id }) orderId: string,
    @Query({ schema: editSearch }) search: z.infer<typeof editSearch>,
  ): Promise<{ items: object[]; next: string | null }> {
    const { items, next } = await this.queries.execute(new GetOrderHistory({ orderId, ...search }));
    if (items.length === 0) await this.load(orderId);
    const names = await this.queries.execute(
      new GetUserNames(items.flatMap(({ userId }) => userId ?? [])),
    );
    return {
      items: items.map(({ userId, ...rest }) => ({
        ...rest,
        user: names.get(userId ?? '') ?? null,
      })),
      next,
    };
  }

  private async load(orderId: string): Promise<OrderView> {
    return found(await this.queries.execute(new GetOrder(orderId)), `order ${orderId}`);
  }
}
