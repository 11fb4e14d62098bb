import 'reflect-metadata';
import { Module, type INestApplicationContext, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import {
  AggregateRoot,
  CommandBus,
  CqrsModule,
  EventBus,
  QueryBus,
  UnhandledExceptionBus,
} from '@nestjs/cqrs';
import { sqlKind, useStore } from '@ambit/testing/stores';
import { Repository } from 'ambit-uow/domain';
import { EntitySchema } from 'typeorm';
import { AmbitModule } from 'ambit-uow/nestjs';

export class Taken {
  constructor(
    readonly id: string,
    readonly quantity: number,
  ) {}
}

/** It extends Nest's own base class. */
export class Item extends AggregateRoot {
  declare version: number;

  constructor(
    public id: string,
    public stock = 10,
  ) {
    super();
  }

  take(quantity: number): void {
    if (quantity > this.stock) throw new Error('Out of stock.');
    this.stock -= quantity;
    this.apply(new Taken(this.id, quantity));
  }
}

export abstract class Items extends Repository<Item, string> {}

export const entities = [
  new EntitySchema<Item>({
    name: 'Item',
    target: Item,
    tableName: 'items',
    columns: {
      id: { type: 'text', primary: true },
      stock: { type: 'integer' },
      version: { type: 'integer', version: true },
    },
    checks: [{ name: 'not_thirteen', expression: 'stock <> 13' }],
  }),
];

export function moduleOf(metadata: ModuleMetadata) {
  @Module(metadata)
  class TestModule {}
  return TestModule;
}

export const QUIET = { logger: false, abortOnError: false } as const;

/** A database with the items a and b, on which each test starts an application of its own. */
export function useShop(storeOptions = {}) {
  const db = useStore(sqlKind, { entities, synchronize: true, ...storeOptions });
  const open: { close(): Promise<void> }[] = [];
  beforeEach(() => db.sql("insert into items values ('a', 10, 1), ('b', 10, 1)"));
  afterEach(async () => {
    for (const app of open.splice(0).reverse()) await app.close();
  });
  const rootModule = ({ imports = [], ...rest }: ModuleMetadata, settings: object = {}) =>
    moduleOf({
      imports: [
        CqrsModule.forRoot(),
        AmbitModule.forFeature([{ provide: Items, aggregate: Item }]),
        ...imports,
        AmbitModule.forRoot({ ambit: db.ambit, ...settings }),
      ],
      ...rest,
    });
  return {
    db,
    rootModule,
    closeLater: <App extends { close(): Promise<void> }>(app: App): App => (open.push(app), app),
    async start(providers: any[], settings: object = {}, imports: any[] = [], closing = open) {
      const root = rootModule({ providers, imports }, settings);
      const app = await NestFactory.createApplicationContext(root, QUIET);
      closing.push(app);
      return busesOf(app);
    },
    stock: async (id = 'a'): Promise<number> =>
      (await db.sql('select stock from items where id = $1', [id]))[0].stock,
    /** Makes a unit that has loaded an item lose at its commit. */
    interfere: () => db.sql('update items set version = version + 1'),
  };
}

function busesOf(app: INestApplicationContext) {
  const unhandled: any[] = [];
  app.get(UnhandledExceptionBus).subscribe((info) => unhandled.push(info));
  return {
    app,
    commands: app.get(CommandBus),
    queries: app.get(QueryBus),
    events: app.get(EventBus),
    unhandled,
  };
}
