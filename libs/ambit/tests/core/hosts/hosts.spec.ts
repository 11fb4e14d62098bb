import { once } from 'node:events';
import { Agent, request as send } from 'node:http';
import { connect } from 'node:net';
import { Readable } from 'node:stream';
import { barrier, gate, openStore, sqlKind, useStore } from '@ambit/testing/stores';
import { expressScope, fastifyScope, type Ambit } from 'ambit-uow';
import express from 'express';
import fastify from 'fastify';
import { Account, entities } from '../lifetime/bank.js';

interface Answer {
  status?: number;
  body?: unknown;
  headers?: Record<string, string>;
}
type Route = (body: any, raw: any) => Promise<Answer | void>;

const HOSTS = {
  async express(ambit: Ambit, options: object, route: Route) {
    const app = express()
      .use((_req, res, next) => (res.set('x-early', 'kept'), next()))
      .use(expressScope(ambit, options), express.json())
      .post('/', async (req, res) => {
        const { status = 200, body = {}, headers = {} } = (await route(req.body, req)) ?? {};
        res.status(status).set(headers);
        if (body instanceof Readable) body.pipe(res);
        else res.json(body);
      })
      .post(
        '/raw',
        async (req, res) => void (await route(req.body, req), res.writeHead(201).end('raw')),
      )
      .use((error: any, _req: any, res: any, _next: any) =>
        res
          .status(res.statusCode < 400 ? 500 : res.statusCode)
          .json({ code: error.code ?? error.message }),
      );
    const server = app.listen(0, '127.0.0.1');
    await once(server, 'listening');
    return server;
  },
  async fastify(ambit: Ambit, options: object, route: Route) {
    const app = fastify();
    app.addHook('onRequest', async (_request, reply) => void reply.header('x-early', 'kept'));
    await app.register(fastifyScope(ambit, options));
    app.addContentTypeParser('text/csv', (_request, _payload, done) => done(null));
    app.setErrorHandler((error: any, _request, reply) =>
      reply
        .code(reply.statusCode < 400 ? 500 : reply.statusCode)
        .send({ code: error.code ?? error.message }),
    );
    app.post('/', async (request, reply) => {
      const {
        status = 200,
        body = {},
        headers = {},
      } = (await route(request.body, request.raw)) ?? {};
      if (body instanceof Readable) return reply.send(body);
      void reply.code(status).headers(headers).send(body);
    });
    app.post('/raw', async (request, reply) => {
      await route(request.body, request.raw);
      reply.hijack().raw.writeHead(201).end('raw');
    });
    await app.listen({ port: 0, host: '127.0.0.1' });
    return app.server;
  },
};

const db = useStore(sqlKind, { entities });
const accounts = () => db.ambit.repository(Account);
const stored = async () =>
  (await db.sql('select id from accounts order by id')).map(({ id }) => id);

describe.each(['express', 'fastify'] as const)('%s', (host) => {
  let stop: () => void;
  afterEach(() => stop());

  async function start(options: object, route: Route, ambit = db.ambit) {
    const server = await HOSTS[host](ambit, options, route);
    const agent = new Agent({ keepAlive: true, maxSockets: 8 });
    stop = () => (agent.destroy(), void server.close());
    const open = (path = '/', headers = {}) =>
      send({
        host: '127.0.0.1',
        port: (server.address() as any).port,
        path,
        method: 'POST',
        agent,
        headers: { 'content-type': 'application/json', ...headers },
      });
    const answerTo = async (outgoing: any) => {
      const [response] = await once(outgoing, 'response');
      return {
        status: response.statusCode,
        headers: response.headers,
        text: (await response.toArray()).join(''),
      };
    };
    const post = (body = {}, headers = {}, path = '/') =>
      answerTo(open(path, headers).end(JSON.stringify(body)));
    return { open, answerTo, post, port: (server.address() as any).port };
  }
  const add: Route = async ({ id, ...answer }) => (accounts().add(new Account(id)), answer);

  it.each([false, true])(
    'keeps 200 interleaved tenants apart on kept-alive sockets (unit: %s)',
    async (unit) => {
      let open = 0;
      const memo = {
        create: (scope: any) => (open++, { tenant: scope.tenant }),
        dispose: () => --open || idle.open(),
      };
      let idle = gate();
      const { post } = await start(
        { unit, tenant: (request: any) => request.headers['x-tenant'] },
        async () => {
          const { tenant } = db.ambit.currentRequest().use(memo);
          await db.ambit.run(() => accounts().find('none'));
          return {
            body: [tenant, ...(await db.ambit.run((uow) => [uow.tenant, uow.use(memo).tenant]))],
          };
        },
      );
      const tenants = Array.from({ length: 200 }, (_, index) => (index % 5 ? `t${index}` : null));
      const answers = await Promise.all(
        tenants.map((tenant) => post({}, tenant ? { 'x-tenant': tenant } : {})),
      );
      expect(answers.map(({ text }) => JSON.parse(text))).toEqual(
        tenants.map((tenant) => [tenant, tenant, tenant]),
      );
      if (open > 0) await (idle = gate()).opened;
    },
  );

  it('keeps the scope in the events of a body that comes later', async () => {
    const listening = gate();
    const { open, answerTo } = await start({ user: async () => ({ id: 'u' }) }, (_body, raw) => {
      listening.open();
      return new Promise((resolve) =>
        raw.resume().on('end', () => resolve({ body: db.ambit.currentRequest().user })),
      );
    });
    const outgoing = open('/', { 'content-type': 'text/csv' });
    outgoing.write('a');
    await listening.opened;
    expect((await answerTo(outgoing.end('b'))).text).toBe('{"id":"u"}');
  });

  it('gives each command its own unit, and a failed commit to the error handler', async () => {
    const { post } = await start({}, async () => {
      for (const id of ['a', 'a']) await db.ambit.run(() => accounts().add(new Account(id)));
    });
    expect((await post()).text).toBe('{"code":"CONSTRAINT"}');
    expect(await stored()).toEqual(['a']);
  });

  it('refuses a request whose user cannot be found, and one that comes after close', async () => {
    const { ambit, close } = await openStore('memory', { entities });
    const { post } = await start(
      { user: () => Promise.reject(new Error('bad token')) },
      add,
      ambit,
    );
    expect(await post()).toMatchObject({ status: 500, text: '{"code":"bad token"}' });
    await close();
    expect(await post()).toMatchObject({ status: 503, text: '{"code":"CLOSED"}' });
  });

  describe('with one unit per request', () => {
    it('sends nothing until the commit is done', async () => {
      const [preparing, proceed] = [gate(), gate()];
      let socket: any;
      const { post } = await start({ unit: true }, (body, raw) => {
        socket = raw.socket;
        db.ambit.current().enlist({ prepare: () => (preparing.open(), proceed.opened) });
        return add(body, raw);
      });
      const answer = post({
        id: 'a',
        status: 201,
        headers: { location: '/a' },
        body: { made: 'a' },
      });
      await preparing.opened;
      expect([await stored(), socket.bytesWritten]).toEqual([[], 0]);
      proceed.open();
      expect(await answer).toMatchObject({
        status: 201,
        headers: { location: '/a' },
        text: '{"made":"a"}',
      });
      expect(await stored()).toEqual(['a']);
    });

    it("turns a failed commit into an error, without the handler's body or headers", async () => {
      const { post } = await start({ unit: true }, add);
      await post({ id: 'a' });
      const answer = await post({
        id: 'a',
        status: 201,
        headers: { 'set-cookie': 'session=1' },
        body: { long: 'x'.repeat(99) },
      });
      expect(answer).toMatchObject({
        status: 409,
        text: '{"code":"CONSTRAINT"}',
        headers: { 'x-early': 'kept' },
      });
      expect(answer.headers['set-cookie']).toBeUndefined();
      expect((await post({ id: 'b' })).status).toBe(200);
    });

    it('commits before a response that is written by hand', async () => {
      const { post } = await start({ unit: true }, add);
      expect(await post({ id: 'a' }, {}, '/raw')).toMatchObject({ status: 201, text: 'raw' });
      expect((await post({ id: 'a' }, {}, '/raw')).status).toBe(409);
    });

    it('commits before a stream, and sends all of it', async () => {
      const chunks = Array.from({ length: 50 }, (_, index) => String(index % 10).repeat(20_000));
      const { post } = await start(
        { unit: true },
        async (body, raw) => (await add(body, raw), { body: Readable.from(chunks) }),
      );
      expect((await post({ id: 'a' })).text === chunks.join('')).toBe(true);
      expect(await post({ id: 'a' })).toMatchObject({ status: 409, text: '{"code":"CONSTRAINT"}' });
    });

    it('rolls back on an error status or a throw, and commits on a redirect', async () => {
      const { post } = await start({ unit: true }, async (body, raw) => {
        const answer = await add(body, raw);
        await db.ambit.current().flush();
        return body.status ? answer : Promise.reject(new Error('broken'));
      });
      expect(await post({ id: 'a', status: 422, body: { why: 1 } })).toMatchObject({
        status: 422,
        text: '{"why":1}',
      });
      expect(await post({ id: 'b' })).toMatchObject({ status: 500, text: '{"code":"broken"}' });
      await post({ id: 'c', status: 303 });
      expect(await stored()).toEqual(['c']);
    });

    it('never tells of success for a unit that a swallowed error has doomed', async () => {
      const { post } = await start(
        { unit: true },
        async () =>
          void (await db.ambit
            .current()
            .sql('select 1/0')
            .catch(() => 0)),
      );
      expect((await post()).text).toBe('{"code":"ROLLBACK_ONLY"}');
    });

    it('rolls back every pipelined request of a client that goes away', async () => {
      const [started, undone] = [barrier(4), barrier(4)];
      const { port } = await start({ unit: true }, () => {
        db.ambit.current().afterRollback(() => void undone());
        void started();
        return new Promise(() => undefined);
      });
      const socket = connect(port, '127.0.0.1');
      socket.write('POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 0\r\n\r\n'.repeat(3));
      await started();
      socket.destroy();
      await expect(undone()).resolves.toBeUndefined();
    });

    it('rolls back when the client goes away', async () => {
      const [flushed, undone, finished] = [gate(), gate<any>(), gate()];
      const { open } = await start({ unit: true }, async (body, raw) => {
        await add(body, raw);
        db.ambit.current().afterRollback(undone.open);
        await db.ambit.current().flush();
        flushed.open();
        await undone.opened;
        setImmediate(finished.open);
      });
      const outgoing = open()
        .on('error', () => undefined)
        .end('{"id":"a"}');
      await flushed.opened;
      outgoing.destroy();
      expect((await undone.opened).cause.message).toBe('The client closed the connection.');
      await finished.opened;
      expect([await stored(), db.warnings]).toEqual([[], []]);
    });
  });
});

it('refuses to retry a whole request, which cannot run twice', () => {
  expect(() => expressScope(db.ambit, { unit: { retry: 3 } as any })).toThrow('no option `retry`');
});
