import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { Logger } from '@nestjs/common';
import { createAmbit } from 'ambit-uow';
import { memory } from 'ambit-uow/testing';
import { shippingEntities } from '../mappings/entities.js';
import { HttpCarriers } from './http-carriers.js';

const parcel = { country: 'UK', postalCode: 'LS1 "1"', units: 3 };

const ANSWERS = {
  '/post': (response) => response.end('{"price":"9.50","days":2}'),
  '/express': (response) => response.end('{"price":"20","days":1,"more":true}'),
  '/down': (response) => response.writeHead(503).end('Later'),
  '/moved': (response) => response.writeHead(302, { location: '/post' }).end(),
  '/html': (response) => response.end('<html>'),
  '/odd': (response) => response.end('{"price":"free","days":2}'),
  '/huge': (response) => response.end(`{"price":"1","days":1,"pad":"${'x'.repeat(20_000)}"}`),
  '/cut': (response) => response.destroy(),
  '/silent': () => {},
};

describe('HttpCarriers', () => {
  let server, ambit, carriers, sockets, asked;

  function connect(...paths) {
    const origin = `http://127.0.0.1:${server.address().port}`;
    const urls = new Map(paths.map((path) => [path, new URL(path, origin)]));
    carriers = new HttpCarriers(ambit, { labels: '', carriers: urls });
    return () => ambit.read(() => carriers.quote(parcel));
  }

  beforeEach(async () => {
    Logger.overrideLogger(false);
    ambit = await createAmbit({ databases: { main: memory({ entities: shippingEntities }) } });
    [sockets, asked] = [[], []];
    server = createServer((request, response) => {
      void json(request).then((body) => {
        asked.push(body);
        ANSWERS[request.url](response);
      });
    });
    server.on('connection', (socket) => sockets.push(socket));
    await once(server.listen(0, '127.0.0.1'), 'listening');
  });
  afterEach(async () => {
    await carriers.onApplicationShutdown();
    server.close();
  });

  it('calls nobody when no carrier is configured', async () => {
    expect(await connect()()).toEqual([]);
    expect(sockets).toEqual([]);
  });

  it('gives the rate of each carrier', async () => {
    expect(await connect('/post', '/express')()).toEqual([
      { carrier: '/post', price: '9.50', days: 2, error: null },
      { carrier: '/express', price: '20', days: 1, error: null },
    ]);
    expect(asked).toEqual([parcel, parcel]);
  });

  it('shares a few connections among many scopes, and closes them at shutdown', async () => {
    const quote = connect('/post', '/express');
    await Promise.all(Array.from({ length: 30 }, quote));
    await Promise.all(Array.from({ length: 30 }, quote));
    expect(asked).toHaveLength(120);
    expect(sockets.length).toBeLessThanOrEqual(8);
    const closed = sockets.map((socket) => new Promise((done) => socket.on('close', done)));
    await carriers.onApplicationShutdown();
    await Promise.all(closed);
  });

  it('reports each carrier that fails, and keeps the rate of the one that does not', async () => {
    const failing = ['/down', '/moved', '/html', '/odd', '/huge', '/cut', '/silent'];
    const [good, ...bad] = await connect('/post', ...failing)();
    expect(good.price).toBe('9.50');
    expect(bad).toEqual(
      failing.map((carrier) => ({
        carrier,
        price: null,
        days: null,
        error: `${carrier} gave no usable answer.`,
      })),
    );
  });
});
