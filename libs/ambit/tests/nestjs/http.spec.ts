import { request as httpRequest } from 'node:http';
import { jest } from '@jest/globals';
import { gate } from '@ambit/testing/stores';
import {
  Body,
  Catch,
  ConflictException,
  Controller,
  Inject,
  Injectable,
  Post,
  Res,
  UseGuards,
  type ArgumentsHost,
  type ExecutionContext,
} from '@nestjs/common';
import { APP_FILTER, HttpAdapterHost, NestFactory } from '@nestjs/core';
import { CommandBus } from '@nestjs/cqrs';
import { ExpressAdapter } from '@nestjs/platform-express';
import type { Ambit } from 'ambit-uow';
import { z } from 'zod';
import { InjectAmbit, Pipeline } from 'ambit-uow/nestjs';
import { onCommand, take, Take } from './handlers.js';
import { Items, QUIET, useShop } from './shop.js';

// It serves only Nest's middleware, and it requires an ES module, which Jest cannot do on Node 20.
jest.unstable_mockModule('@fastify/middie', () => ({ default: async () => undefined }));
const { FastifyAdapter } = await import('@nestjs/platform-fastify');

const shop = useShop();
let disposed: ReturnType<typeof gate<void>>;
let during: () => unknown;
const trail = { name: 'trail', create: (): string[] => [], dispose: () => disposed.open() };
beforeEach(() => {
  disposed = gate();
  during = () => undefined;
});

@Injectable()
class SignIn {
  constructor(@InjectAmbit() readonly ambit: Ambit) {}
  canActivate(context: ExecutionContext) {
    const { user } = context.switchToHttp().getRequest().headers;
    const request = this.ambit.currentRequest();
    if (user) request.user = { id: user, roles: [user] };
    return request.use(trail).push('guard') > 0;
  }
}

const pipe = {
  transform: (body: unknown) => (shop.db.ambit.currentRequest().use(trail).push('pipe'), body),
};

@Controller()
@UseGuards(SignIn)
class Routes {
  constructor(
    @InjectAmbit() readonly ambit: Ambit,
    @Inject(Items) readonly items: Items,
    @Inject(CommandBus) readonly commands: CommandBus,
  ) {}

  @Post('who')
  async who(@Body(pipe) body: unknown) {
    await during();
    return this.ambit.read((uow) => ({
      body,
      tenant: uow.tenant,
      user: uow.user?.id,
      trail: uow.use(trail),
    }));
  }

  @Post('take')
  take(@Body('quantity') quantity: number) {
    return this.commands.execute(new Take(quantity));
  }

  @Post('set')
  async set(@Body('stock') stock: number) {
    (await this.items.get('a')).stock = stock;
    await during();
    return { stock };
  }

  @Post('send')
  async send(@Body('stock') stock: number, @Res() response: any) {
    response.send(await this.set(stock));
  }
}

const Handler = onCommand(
  Take,
  async (command, items) => take(command, items).finally(during),
  Pipeline({ authorize: ['clerk'], validate: z.object({ quantity: z.number() }), retry: 1 }),
);

describe.each([
  ['Express', ExpressAdapter],
  ['Fastify', FastifyAdapter],
])('Nest on %s', (_, Adapter) => {
  async function serve(http: object, providers: any[] = []) {
    const root = shop.rootModule(
      { controllers: [Routes], providers: [Handler, ...providers] },
      { http },
    );
    const app = shop.closeLater(
      await NestFactory.create(root, new Adapter(), { ...QUIET, forceCloseConnections: true }),
    );
    await app.listen(0, '127.0.0.1');
    const url = await app.getUrl();
    const post = async (path: string, body: object, headers = {}) => {
      const response = await fetch(`${url}/${path}`, {
        method: 'POST',
        headers: { 'content-type': 'application/json', ...headers },
        body: JSON.stringify(body),
      });
      return { status: response.status, body: await response.json() };
    };
    return { url, post };
  }

  it('gives the guard, the pipe and the controller one scope, and each request its own', async () => {
    const { post } = await serve({ tenant: ({ headers }: any) => headers.tenant });
    const names = Array.from({ length: 12 }, (_, n) => `n${n}`);
    const all = gate();
    let arrived = 0;
    during = () => (++arrived >= names.length && all.open(), all.opened);

    for (let round = 0; round < 2; round++) {
      const answers = await Promise.all(
        names.map((name) => post('who', { name }, { tenant: name, user: name })),
      );
      expect(answers.map(({ body }) => body)).toEqual(
        names.map((name) => ({
          body: { name },
          tenant: name,
          user: name,
          trail: ['guard', 'pipe'],
        })),
      );
    }
    await disposed.opened;
  });

  it('lets a command own its unit, so that it can retry', async () => {
    const { post } = await serve({});
    during = () => ((during = () => undefined), shop.interfere());
    expect(await post('take', { quantity: 2 }, { user: 'clerk' })).toEqual({
      status: 201,
      body: 8,
    });
  });

  it("answers Ambit's errors with their status, and keeps their messages in", async () => {
    const { post } = await serve({});
    expect(await post('take', { quantity: 1 })).toMatchObject({ status: 401 });
    expect(await post('take', { quantity: 1 }, { user: 'viewer' })).toMatchObject({ status: 403 });
    expect(await post('take', {})).toMatchObject({
      status: 400,
      body: { issues: [{ path: ['quantity'] }] },
    });
    expect(await post('take', { quantity: -3 }, { user: 'clerk' })).toEqual({
      status: 409,
      body: { statusCode: 409, message: 'Conflict', code: 'CONSTRAINT' },
    });
  });

  describe('with one unit per request', () => {
    it.each(['set', 'send'])(
      'answers /%s after the commit, and with an error if that fails',
      async (path) => {
        const { post } = await serve({ unit: true });
        expect(await post(path, { stock: 4 })).toEqual({ status: 201, body: { stock: 4 } });
        expect(await shop.stock()).toBe(4);
        expect(await post(path, { stock: 13 })).toMatchObject({
          status: 409,
          body: { code: 'CONSTRAINT' },
        });
        expect(await shop.stock()).toBe(4);
      },
    );

    it("gives a failed commit to the application's own filter", async () => {
      @Catch()
      class Teapot {
        constructor(@Inject(HttpAdapterHost) readonly host: HttpAdapterHost) {}
        catch({ code }: any, args: ArgumentsHost) {
          this.host.httpAdapter.reply(args.switchToHttp().getResponse(), { mine: code }, 418);
        }
      }
      const { post } = await serve({ unit: true }, [{ provide: APP_FILTER, useClass: Teapot }]);
      expect(await post('set', { stock: 13 })).toEqual({
        status: 418,
        body: { mine: 'CONSTRAINT' },
      });
    });

    it('rolls back for an error status', async () => {
      const { post } = await serve({ unit: true });
      during = () => Promise.reject(new ConflictException('Mine.'));
      expect(await post('set', { stock: 4 })).toMatchObject({
        status: 409,
        body: { message: 'Mine.' },
      });
      expect(await shop.stock()).toBe(10);
    });

    it('rolls back when the client leaves', async () => {
      const { url } = await serve({ unit: true });
      const client = httpRequest(`${url}/set`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
      });
      during = async () => {
        await shop.db.ambit.current().flush();
        client.destroy();
        await disposed.opened;
      };
      client.on('error', () => undefined).end('{"stock":4}');
      await disposed.opened;
      expect(await shop.stock()).toBe(10);
    });
  });
});
