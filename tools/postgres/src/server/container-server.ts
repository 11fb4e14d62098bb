import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { serverArguments, type Server } from './server.js';

const IMAGE = 'postgres:17-alpine';

/** Whether anything points to a container engine. Loading Testcontainers to ask takes seconds. */
export function hasContainerEngine(): boolean {
  const runtimeFolder = process.env['XDG_RUNTIME_DIR'];
  const signs = [
    '/var/run/docker.sock',
    '//./pipe/docker_engine',
    join(homedir(), '.testcontainers.properties'),
    join(homedir(), '.docker/run/docker.sock'),
    join(homedir(), '.docker/desktop/docker.sock'),
    ...(runtimeFolder ? [join(runtimeFolder, 'docker.sock')] : []),
  ];
  return Boolean(process.env['DOCKER_HOST']) || signs.some((path) => existsSync(path));
}

/** Starts a throw-away PostgreSQL server through Testcontainers. */
export async function startContainer(): Promise<Server> {
  const { PostgreSqlContainer } = await import('@testcontainers/postgresql');
  const container = await new PostgreSqlContainer(IMAGE)
    .withPassword(crypto.randomUUID())
    .withCommand(['postgres', ...serverArguments()])
    .start();
  return {
    url: container.getConnectionUri(),
    stop: async () => void (await container.stop()),
  };
}
