import { once } from 'node:events';
import { createGzip } from 'node:zlib';
import { useStore } from '@ambit/testing/stores';
import { expressScope } from 'ambit-uow';
import express, { Router } from 'express';
import { Account, entities } from '../lifetime/bank.js';

const db = useStore('memory', { entities });
const add = () => db.ambit.repository(Account).add(new Account('a'));

/** Wraps `end` as compression and session middleware do: once, and finishing later. */
function gzip(_request: any, response: any, next: () => void) {
  const { write, end } = response;
  let ended = false;
  response.end = (body: Buffer) => {
    if (ended) return;
    ended = true;
    response.set('content-encoding', 'gzip').removeHeader('content-length');
    const stream = createGzip().end(body);
    stream.on('data', (chunk) => write.call(response, chunk)).on('end', () => end.call(response));
  };
  next();
}

/** The answers to two requests, of which the second cannot commit. */
async function askTwice(...handlers: any[]) {
  const server = express()
    .use(expressScope(db.ambit, { unit: true }), ...handlers)
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  const ask = async () => {
    const response = await fetch(`http://127.0.0.1:${(server.address() as any).port}`);
    return `${response.status} ${await response.text()}`;
  };
  const answers = [await ask(), await ask()];
  server.close().closeAllConnections();
  return answers;
}

const done = (_request: any, response: any) => (add(), response.send('done'));
const onError = (error: any, _request: any, response: any, _next: any) => response.send(error.code);

it('works beneath middleware that wraps the response', async () => {
  expect(await askTwice(gzip, done, onError)).toEqual(['200 done', '409 CONSTRAINT']);
});

it("gives a failed commit to its router's own error handler", async () => {
  expect(await askTwice(Router().get('/', done).use(onError))).toEqual([
    '200 done',
    '409 CONSTRAINT',
  ]);
});

it("gives a failed commit to Express's own handler when there is no other", async () => {
  expect(await askTwice(done)).toEqual(['200 done', expect.stringMatching(/^409 <!DOCTYPE/)]);
});

it('keeps the first answer of a handler that goes on to the next', async () => {
  const careless = (request: any, response: any, next: any) => (done(request, response), next());
  const answers = await askTwice(careless, onError);
  expect(answers[0]).toBe('200 done');
  expect(answers[1]).toMatch(/^40[49] /);
});
