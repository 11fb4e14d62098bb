import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

const queues = new WeakMap<Socket, Set<() => void>>();

/** Resolves once a response has been sent, or never can be. */
export function whenClosed({ socket }: IncomingMessage, response: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    if (response.destroyed || socket.destroyed) return resolve();
    // A pipelined response that still waits for its turn hears nothing when the socket closes.
    const queue = response.socket ? undefined : queueOf(socket).add(resolve);
    response.once('close', () => {
      queue?.delete(resolve);
      resolve();
    });
  });
}

function queueOf(socket: Socket): Set<() => void> {
  const known = queues.get(socket);
  if (known) return known;
  const queue = new Set<() => void>();
  queues.set(socket, queue);
  socket.once('close', () => queue.forEach((resolve) => resolve()));
  return queue;
}
