import { Body, Controller, Inject, Param, Post, Put, Res } from '@nestjs/common';
import { CommandBus, QueryBus, type Command } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import type { z } from 'zod';
import {
  AmendOrder,
  CancelOrder,
  ConfirmOrder,
  GetOrder,
  PlaceOrder,
  ReaddressOrder,
  ShipOrder,
  type OrderView,
} from '@desk/sales/application';
import { readBack } from '../problems/problem.js';
import { ProductCodes } from '../products/product-codes.js';
import { Route } from '../reference/route.js';
import { ExpectedVersion, IdempotencyKey } from '../requests/change-headers.js';
import { id } from '../requests/fields.js';
import { changed, tagged } from '../requests/versioned.js';
import { versionOf } from '../versions/version.interceptor.js';
import { amendment, cancellation, carriage, newOrder, readdressing } from './order-requests.js';
import { order } from './order-responses.js';

const CHANGE = { role: 'clerk', gives: order } as const;

@Controller('orders')
@ApiTags('Orders')
export class OrderChangesController {
  constructor(
    @Inject(CommandBus) private readonly commands: CommandBus,
    @Inject(QueryBus) private readonly queries: QueryBus,
    @Inject(ProductCodes) private readonly codes: ProductCodes,
  ) {}

  @Post()
  @Route('Place an order, for a known customer or a new one', { ...CHANGE, status: 201 })
  async place(
    @Body({ schema: newOrder }) request: z.infer<typeof newOrder>,
    @IdempotencyKey() key: string | undefined,
    @Res({ passthrough: true }) response: Response,
  ): Promise<OrderView> {
    const version = `v${versionOf(response.req)}`;
    const lines = await this.codes.inEach(request.lines);
    const orderId = await this.commands.execute(
      new PlaceOrder({ ...request, lines }, { key, taxRegime: version }),
    );
    response.location(`/${version}/orders/${orderId}`);
    const read = this.queries.execute(new GetOrder(orderId));
    return tagged(response, await readBack(read, `order ${orderId}`));
  }

  @Put(':id/lines')
  @Route("Replace an order's lines", CHANGE)
  async amend(
    @Param('id', { schema: id }) orderId: string,
    @Body({ schema: amendment }) request: z.infer<typeof amendment>,
    @ExpectedVersion({ required: true }) expectedVersion: number | undefined,
    @IdempotencyKey() key: string | undefined,
    @Res({ passthrough: true }) response: Response,
  ): Promise<OrderView> {
    const lines = await this.codes.inEach(request.lines);
    return this.change(response, new AmendOrder(orderId, lines, { expectedVersion, key }));
  }

  @Post(':id/readdress')
  @Route("Give an open order its customer's corrected name and address", CHANGE)
  readdress(
    @Param('id', { schema: id }) orderId: string,
    @Body({ schema: readdressing }) { customerVersion }: z.infer<typeof readdressing>,
    @ExpectedVersion() expectedVersion: number | undefined,
    @IdempotencyKey() key: string | undefined,
    @Res({ passthrough: true }) response: Response,
  ): Promise<OrderView> {
    return this.change(
      response,
      new ReaddressOrder(orderId, { expectedVersion, customerVersion, key }),
    );
  }

  @Post(':id/confirm')
  @Route('Confirm an order, so that it does not expire', CHANGE)
  confirm(
    @Param('id', { schema: id }) orderId: string,
    @ExpectedVersion() expectedVersion: number | undefined,
    @IdempotencyKey() key: string | undefined,
    @Res({ passthrough: true }) response: Response,
  ): Promise<OrderView> {
    return this.change(response, new ConfirmOrder(orderId, { expectedVersion, key }));
  }

  @Post(':id/cancel')
  @Route('Cancel an order, and release its stock', CHANGE)
  cancel(
    @Param('id', { schema: id }) orderId: string,
    @Body({ schema: cancellation }) { reason }: z.infer<typeof cancellation>,
    @ExpectedVersion() expectedVersion: number | undefined,
    @IdempotencyKey() key: string | undefined,
    @Res({ passthrough: true }) response: Response,
  ): Promise<OrderView> {
    return this.change(response, new CancelOrder(orderId, reason, { expectedVersion, key }));
  }

  @Post(':id/ship')
  @Route('Ship an order, and write its label', CHANGE)
  ship(
    @Param('id', { schema: id }) orderId: string,
    @Body({ schema: carriage }) request: z.infer<typeof carriage>,
    @ExpectedVersion() expectedVersion: number | undefined,
    @IdempotencyKey() key: string | undefined,
    @Res({ passthrough: true }) response: Response,
  ): Promise<OrderView> {
    return this.change(response, new ShipOrder(orderId, request, { expectedVersion, key }));
  }

  private change(
    response: Response,
    command: Command<void> & { readonly orderId: string },
  ): Promise<OrderView> {
    const { orderId } = command;
    return changed(response, `order ${orderId}`, this.commands.execute(command), () =>
      this.queries.execute(new GetOrder(orderId)),
    );
  }
}
