import 'reflect-metadata';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandBus, CommandHandler, CqrsModule } from '@nestjs/cqrs';
import { AmbitModule } from 'ambit-uow/nestjs';
import type { Basket } from '../setup/shop.js';
import { openAmbit, orderPlacer } from './ambit-shop.js';
import { compete } from './contender.js';

class PlaceOrder {
  constructor(readonly basket: Basket) {}
}

compete(async (url) => {
  const ambit = await openAmbit(url);
  const place = orderPlacer(ambit);

  @CommandHandler(PlaceOrder)
  class PlaceOrderHandler {
    execute({ basket }: PlaceOrder): Promise<void> {
      return place(basket);
    }
  }

  @Module({
    imports: [CqrsModule.forRoot(), AmbitModule.forRoot({ ambit, commands: { retry: 10 } })],
    providers: [PlaceOrderHandler],
  })
  class Shop {}

  const bus = (await NestFactory.createApplicationContext(Shop, { logger: ['error'] })).get(
    CommandBus,
  );
  return { command: (basket) => bus.execute(new PlaceOrder(basket)) };
});
