import { failureOf } from '@ambit/testing/stores';
import { Inject, Injectable, Scope } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { AggregateRoot, CommandBus, CqrsModule, EventPublisher } from '@nestjs/cqrs';
import type { Ambit } from 'ambit-uow';
import { memory } from 'ambit-uow/testing';
import {
  AMBIT,
  AmbitModule,
  Durable,
  InjectAmbit,
  InUnit,
  Pipeline,
  PipelineBehaviour,
  RepositoryAdapter,
} from 'ambit-uow/nestjs';
import { onCommand, onEvent, onQuery, Peek, take, Take, TakeHandler } from './handlers.js';
import { entities, Item, Items, moduleOf, QUIET, Taken } from './shop.js';

let closed: number;
beforeEach(() => void (closed = 0));

function database(): any {
  const real: any = memory({ entities });
  const open = async (...args: unknown[]) =>
    Object.assign(await real.open(...args), { close: async () => void closed++ });
  return { ...real, open };
}

const root = (settings = {}) =>
  AmbitModule.forRoot({ databases: { main: database() }, ...settings });
const items = () => AmbitModule.forFeature([{ provide: Items, aggregate: Item }]);
const start = (imports: any[], providers: any[] = []) =>
  NestFactory.createApplicationContext(moduleOf({ imports, providers }), QUIET);

async function takeOne(app: Awaited<ReturnType<typeof start>>): Promise<number> {
  const ambit = app.get<Ambit>(AMBIT);
  await ambit.run(() => ambit.repository(Item).add(new Item('a')));
  return app
    .get(CommandBus)
    .execute(new Take(1))
    .finally(() => app.close());
}

describe('AmbitModule', () => {
  it.each(['012', '021', '102', '120', '201', '210'])(
    'works with its modules in the order %s',
    async (order) => {
      const modules = [
        root(),
        CqrsModule.forRoot(),
        moduleOf({ imports: [items()], providers: [TakeHandler] }),
      ];
      expect(await takeOne(await start([...order].map((index) => modules[Number(index)])))).toBe(9);
      expect(closed).toBe(1);
    },
  );

  it('serves a port with domain objects, through a mapper that Nest makes', async () => {
    class Stock extends AggregateRoot {
      left = 0;
    }
    class StockMapper {
      @Inject(EventPublisher) publisher: EventPublisher;
      toDomain(item: Item) {
        return this.publisher.mergeObjectContext(Object.assign(new Stock(), { left: item.stock }));
      }
      toEntity(stock: Stock) {
        return { stock: stock.left };
      }
    }
    const binding = { provide: 'stocks', aggregate: Item, mapper: StockMapper };
    const app = await start([root(), CqrsModule.forRoot(), AmbitModule.forFeature([binding])]);
    const ambit = app.get<Ambit>(AMBIT);
    const heard: object[] = [];
    ambit.on(Taken, (event) => void heard.push(event));
    await ambit.run(() => ambit.repository(Item).add(new Item('a')));
    await ambit.run(async () => {
      const stock = await app.get('stocks').get('a');
      stock.left--;
      stock.apply(new Taken('a'));
      stock.commit();
    });
    const item = await ambit.read(() => ambit.repository(Item).get('a')).finally(() => app.close());
    expect([item.stock, heard.length]).toEqual([9, 1]);
  });

  it('takes its options from other providers, and serves a port with an adapter', async () => {
    const config = moduleOf({
      providers: [{ provide: 'PREFIX', useValue: 'a' }],
      exports: ['PREFIX'],
    });
    @Injectable()
    class Prefixed extends RepositoryAdapter<Item, string> {
      constructor(
        @InjectAmbit() ambit: Ambit,
        @Inject('PREFIX') readonly prefix: string,
      ) {
        super(ambit, Item);
      }
      override async get() {
        expect([await this.count(), await this.exists((item) => item.stock.lt(1))]).toEqual([
          1,
          false,
        ]);
        return (await this.matching((item) => item.id.startsWith(this.prefix)))[0];
      }
    }
    const app = await start(
      [
        CqrsModule.forRoot(),
        AmbitModule.forRootAsync({
          imports: [config],
          inject: ['PREFIX'],
          useFactory: async (name) => ({ databases: { [name]: database() } }),
        }),
        AmbitModule.forFeature([{ provide: Items, useClass: Prefixed }], { imports: [config] }),
      ],
      [TakeHandler],
    );
    expect(await takeOne(app)).toBe(9);
  });

  it('does not close an Ambit that it was handed', async () => {
    const owner = await start([root()]);
    await (await start([AmbitModule.forRoot({ ambit: owner.get(AMBIT) })])).close();
    expect(closed).toBe(0);
    await owner.close();
  });

  it('names a port that has no binding', async () => {
    await expect(start([CqrsModule.forRoot(), root()], [TakeHandler])).rejects.toThrow(/Items/);
  });

  @PipelineBehaviour()
  @Injectable({ scope: Scope.REQUEST })
  class PerRequest {
    handle() {}
  }
  class Ghost {}

  it.each<[string | RegExp, any[], any[]?]>([
    [
      'Ghost is not mapped',
      [],
      [AmbitModule.forFeature([{ provide: 'GHOSTS', aggregate: Ghost }])],
    ],
    [
      /^Handler: There is no option `retries`/,
      [onCommand(Take, take, Pipeline({ retries: 1 } as any))],
    ],
    [/^Handler: `retry` must be/, [onCommand(Take, take, Pipeline({ retry: -1 }))]],
    [/^Handler: There is no option `retry`/, [onQuery(Peek, take, Pipeline({ retry: 1 }))]],
    [
      /^Handler: `authorize` must be/,
      [onCommand(Take, take, Pipeline({ authorize: 'admin' as any }))],
    ],
    [/^Handler: `validate` must be/, [onCommand(Take, take, Pipeline({ validate: {} as any }))]],
    [
      /^Handler: .*Add `idempotency\(\)`/,
      [onCommand(Take, take, Pipeline({ idempotencyKey: () => 'k' }))],
    ],
    [/^Handler: .*Add `outbox\(\)`/, [onEvent(Taken, take, Durable('name'))]],
    [/^Handler: `@InUnit\(\)` is for/, [onCommand(Take, take, InUnit())]],
    [/^Handler: `@Pipeline` is for/, [onEvent(Taken, take, Pipeline({ authorize: ['admin'] }))]],
    ['PerRequest must be a singleton', [PerRequest]],
  ])('refuses to start, and closes its database: %s', async (message, providers, imports = []) => {
    const error = await failureOf(
      start([CqrsModule.forRoot(), root(), items(), ...imports], providers),
    );
    expect(error.message).toMatch(message);
    expect(closed).toBe(1);
  });

  it('refuses a second forRoot, and a misspelt default', async () => {
    await expect(start([root(), root()])).rejects.toThrow('more than once');
    await expect(start([root({ commands: { authorise: [] } })])).rejects.toThrow(
      '`commands`: There is no option',
    );
    expect(closed).toBe(3);
  });
});
