import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { serve } from './serve.js';

const DELAY_MS = 1;
const READY_FOR_QUERY = Buffer.from('Z\0\0\0\x05', 'latin1');

export interface DelayProxy {
  /** Gives the URL that reaches the database through the proxy. */
  listen(url: string): Promise<string>;
  /** Without the delay, a contender warms up sooner. */
  setDelaying(on: boolean): void;
  /** The round trips since the last call. */
  takeRoundTrips(): number;
}

let roundTrips = 0;
let delaying = true;

function delay(from: Socket, to: Socket, onPass: (chunk: Buffer) => void): void {
  const queue: { chunk: Buffer; due: number }[] = [];
  const pass = (): void => {
    while (queue[0] && queue[0].due <= performance.now()) {
      const { chunk } = queue.shift() as { chunk: Buffer };
      onPass(chunk);
      to.write(chunk);
    }
    if (queue.length > 0) setTimeout(pass, DELAY_MS);
  };
  from.setNoDelay().on('data', (chunk: Buffer) => {
    if (queue.push({ chunk, due: delaying ? performance.now() + DELAY_MS * 0.9 : 0 }) > 1) return;
    if (delaying) setTimeout(pass, DELAY_MS);
    else pass();
  });
  from.on('error', () => undefined).on('close', () => to.destroy());
}

serve<DelayProxy>({
  async listen(url) {
    const target = new URL(url);
    const { hostname, port } = target;
    const server = createServer((client) => {
      const database = connect(Number(port || 5432), hostname);
      // A round trip begins when a client sends while the server has nothing left to answer.
      let answered = false;
      client.on('data', () => {
        if (answered) roundTrips++;
        answered = false;
      });
      delay(client, database, () => undefined);
      delay(
        database,
        client,
        (chunk) => (answered = chunk.subarray(-6, -1).equals(READY_FOR_QUERY)),
      );
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    target.host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
    return target.href;
  },
  setDelaying(on) {
    delaying = on;
  },
  takeRoundTrips() {
    const count = roundTrips;
    roundTrips = 0;
    return count;
  },
});
