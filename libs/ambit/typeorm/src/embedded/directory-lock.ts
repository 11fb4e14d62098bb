import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, constants, openSync, rmSync, statSync } from 'node:fs';
import { connect, createServer, type Server } from 'node:net';
import { join } from 'node:path';
import { AmbitError } from 'ambit-uow';

type Unlock = () => void;

const O_EXLOCK = 0x20;

/**
 * Keeps other processes out of a directory. Two that open one PGlite get no error, and lose commits.
 * The operating system holds the lock, so a killed process leaves none behind.
 */
export async function lockDirectory(directory: string): Promise<Unlock> {
  try {
    if (process.platform === 'linux') return await lockOnLinux(directory);
    if (process.platform === 'win32') return await hold(`\\\\.\\pipe\\${nameOf(directory)}`);
    const file = openSync(
      join(directory, 'lock'),
      constants.O_CREAT | constants.O_RDWR | constants.O_NONBLOCK | O_EXLOCK,
    );
    return () => closeSync(file);
  } catch (cause) {
    if (!['EADDRINUSE', 'EAGAIN'].includes((cause as NodeJS.ErrnoException).code ?? ''))
      throw cause;
    throw new AmbitError(
      'DATABASE_IN_USE',
      `The embedded database in ${directory} is in use. Only one process can open it at a time.`,
      { cause },
    );
  }
}

// An abstract socket is atomic, but each container has its own. A socket in the directory is seen by all.
async function lockOnLinux(directory: string): Promise<Unlock> {
  const unlock = await hold(`\0${nameOf(directory)}`);
  const handle = openSync(directory, 'r');
  // A socket's path may have only 107 bytes.
  const path = `/proc/self/fd/${handle}/lock`;
  const release = (): void => {
    closeSync(handle);
    unlock();
  };
  try {
    if (!(await answers(path))) rmSync(path, { force: true });
    const unlockShared = await hold(path).catch((error: NodeJS.ErrnoException) => {
      // Some file systems cannot hold a socket.
      if (error.code === 'EADDRINUSE') throw error;
    });
    return () => {
      unlockShared?.();
      release();
    };
  } catch (error) {
    release();
    throw error;
  }
}

async function hold(path: string): Promise<Unlock> {
  const server: Server = createServer((socket) => socket.destroy()).unref();
  await once(server.listen({ path, exclusive: true }), 'listening');
  return () => void server.close();
}

async function answers(path: string): Promise<boolean> {
  const socket = connect(path);
  const connected = await once(socket, 'connect').then(
    () => true,
    () => false,
  );
  socket.destroy();
  return connected;
}

function nameOf(directory: string): string {
  const { dev, ino } = statSync(directory, { bigint: true });
  return `ambit-${createHash('sha256').update(`${dev}:${ino}`).digest('hex')}`;
}
