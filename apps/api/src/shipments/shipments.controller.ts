import { Controller, Get, Inject, Param, Res } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { Response } from 'express';
import { z } from 'zod';
import { GetOrder } from '@desk/sales/application';
import { GetLabel, GetRates, GetShipment, type ShipmentView } from '@desk/shipping/application';
import { SHIPMENT_STATUSES, type Rate } from '@desk/shipping/domain';
import { found } from '../problems/problem.js';
import { Route } from '../reference/route.js';
import { amount, listOf, optionalText, time } from '../reference/shapes.js';
import { id } from '../requests/fields.js';

const shipment = z.object({
  orderId: z.string(),
  status: z.enum(SHIPMENT_STATUSES),
  carrier: optionalText,
  trackingNumber: optionalText,
  shippedAt: time.nullable(),
  hasLabel: z.boolean(),
});

const rate = z.object({
  carrier: z.string(),
  price: amount.nullable(),
  days: z.int().nullable(),
  error: optionalText,
});

@Controller('orders/:id')
export class ShipmentsController {
  constructor(@Inject(QueryBus) private readonly queries: QueryBus) {}

  @Get('shipment')
  @Route("Get an order's shipment, once the worker has made it", {
    role: 'viewer',
    gives: shipment,
  })
  async shipment(@Param('id', { schema: id }) orderId: string): Promise<ShipmentView> {
    const view = await this.queries.execute(new GetShipment(orderId));
    return found(view, `shipment for order ${orderId}`);
  }

  @Get('label')
  @Route('Get the label of an order that the desk shipped', { role: 'viewer', gives: 'text/plain' })
  async label(
    @Param('id', { schema: id }) orderId: string,
    @Res({ passthrough: true }) response: Response,
  ): Promise<string> {
    const label = await this.queries.execute(new GetLabel(orderId));
    response.type('text/plain');
    return found(label, `label for order ${orderId}`);
  }

  @Get('rates')
  @Route('Ask each carrier for a price', { role: 'clerk', gives: listOf(rate) })
  async rates(@Param('id', { schema: id }) orderId: string): Promise<{ items: Rate[] }> {
    const order = found(await this.queries.execute(new GetOrder(orderId)), `order ${orderId}`);
    const { country, postalCode } = order.shipTo;
    const units = order.lines.reduce((sum, line) => sum + line.quantity, 0);
    return { items: await this.queries.execute(new GetRates({ country, postalCode, units })) };
  }
}
