import { once } from 'node:events';
import { connect } from 'node:net';
import { findRedis } from './programs.js';
import type { Server } from './server.js';
import { startSupervised } from './supervised-server.js';

/** Starts a Redis that keeps nothing on disk. */
export async function startRedis(): Promise<Server> {
  const program = findRedis();
  if (!program) throw new Error('Redis is not installed. Install it, or put it on PATH.');
  return startSupervised((port) => ({
    url: `redis://127.0.0.1:${port}`,
    files: {},
    commands: [[program, '--bind', '127.0.0.1', '--port', String(port), '--save', '']],
    stopSignal: 'SIGKILL',
    async probe(): Promise<void> {
      const socket = connect(port, '127.0.0.1');
      await once(socket, 'connect').finally(() => socket.destroy());
    },
  }));
}
