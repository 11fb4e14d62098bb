import { Body, Controller, Get, HttpCode, Inject, Param, Post, Query, Res } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { Response } from 'express';
import type { z } from 'zod';
import {
  CancelOrder,
  GetOrder,
  ListOrders,
  PlaceOrder,
  ShipOrder,
  type OrderSummary,
  type OrderView,
} from '@desk/sales/application';
import { GetShipment, type ShipmentView } from '@desk/shipping/application';
import { found, Problem } from '../problems/problem.js';
import { id } from '../requests/fields.js';
import { page, type Page } from '../requests/pages.js';
import { valid } from '../requests/valid.js';
import { cancellation, dispatch, newOrder, orderSearch } from './order-requests.js';

@Controller('v1/orders')
export class OrdersController {
  constructor(
    @Inject(CommandBus) private readonly commands: CommandBus,
    @Inject(QueryBus) private readonly queries: QueryBus,
  ) {}

  @Get()
  list(
    @Query(valid(orderSearch)) search: z.infer<typeof orderSearch>,
  ): Promise<Page<OrderSummary>> {
    return page(
      search.limit,
      (limit) => this.queries.execute(new ListOrders({ ...search, limit })),
      (order) => ({ placedAt: order.placedAt, id: order.id }),
    );
  }

  @Get(':id')
  async get(@Param('id', valid(id)) orderId: string): Promise<OrderView> {
    return found(await this.queries.execute(new GetOrder(orderId)), `order ${orderId}`);
  }

  @Post()
  async place(
    @Body(valid(newOrder)) { customerId, lines }: z.infer<typeof newOrder>,
    @Res({ passthrough: true }) response: Response,
  ): Promise<OrderView> {
    const orderId = await this.commands.execute(new PlaceOrder(customerId, lines));
    response.location(`/v1/orders/${orderId}`);
    return this.afterChange(orderId);
  }

  @Post(':id/cancel')
  @HttpCode(200)
  async cancel(
    @Param('id', valid(id)) orderId: string,
    @Body(valid(cancellation)) { reason }: z.infer<typeof cancellation>,
  ): Promise<OrderView> {
    await this.commands.execute(new CancelOrder(orderId, reason));
    return this.afterChange(orderId);
  }

  @Post(':id/ship')
  @HttpCode(200)
  async ship(
    @Param('id', valid(id)) orderId: string,
    @Body(valid(dispatch)) { carrier, trackingNumber }: z.infer<typeof dispatch>,
  ): Promise<OrderView> {
    await this.commands.execute(new ShipOrder(orderId, carrier, trackingNumber));
    return this.afterChange(orderId);
  }

  @Get(':id/shipment')
  async shipment(@Param('id', valid(id)) orderId: string): Promise<ShipmentView> {
    const shipment = await this.queries.execute(new GetShipment(orderId));
    return found(shipment, `shipment for order ${orderId}`);
  }

  // The command has committed. An answer of "try again" would have the client place it twice.
  private afterChange(orderId: string): Promise<OrderView> {
    return this.get(orderId).catch(() => {
      const detail = `Order ${orderId} was saved, but could not be read back. Do not repeat the request.`;
      throw new Problem(500, 'SAVED_BUT_UNREAD', detail, { orderId });
    });
  }
}
