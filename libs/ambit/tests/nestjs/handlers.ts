import { Inject } from '@nestjs/common';
import { CommandHandler, EventsHandler, QueryHandler } from '@nestjs/cqrs';
import { Items } from './shop.js';

export class Take {
  constructor(
    readonly quantity: any,
    readonly id = 'a',
    readonly key?: string,
  ) {}
}

export class Peek {}

/** Runs any code as the body of a command. */
export class Do {
  constructor(readonly work: () => unknown) {}
}

type Body = (message: any, items: Items) => unknown;

function handler(decorators: ClassDecorator[], body: Body) {
  class Handler {
    constructor(@Inject(Items) readonly items: Items) {}
    execute = async (message: object) => body(message, this.items);
    handle = this.execute;
  }
  for (const decorate of decorators) decorate(Handler);
  return Handler;
}

export const onCommand = (type: any, body: Body, ...decorators: ClassDecorator[]) =>
  handler([CommandHandler(type), ...decorators], body);

export const onQuery = (type: any, body: Body, ...decorators: ClassDecorator[]) =>
  handler([QueryHandler(type), ...decorators], body);

export const onEvent = (type: any, body: Body, ...decorators: ClassDecorator[]) =>
  handler([EventsHandler(...[type].flat()), ...decorators], body);

export async function take({ id, quantity }: Take, items: Items): Promise<number> {
  const item = await items.get(id);
  item.take(quantity);
  return item.stock;
}

export const TakeHandler = onCommand(Take, take);
export const DoHandler = onCommand(Do, ({ work }) => work());
export const PeekHandler = onQuery(Peek, (_, items) => items.get('a'));
