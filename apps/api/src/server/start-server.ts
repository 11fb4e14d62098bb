import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { NestFactory } from '@nestjs/core';
import { CommandBus } from '@nestjs/cqrs';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { AddSample, deskDatabase, DeskModule, SettingError } from '@desk/composition';
import { ProblemFilter } from '../problems/problem.filter.js';
import { readJsonBody } from '../requests/json-body.js';
import { ApiModule } from './api.module.js';
import { readSettings, type ServerSettings } from './settings.js';

const SHUTDOWN_GRACE_MS = 10_000;

export interface RunningServer {
  readonly url: string;
  /** Stops listening, lets the requests in flight finish, and closes the database. */
  stop(): Promise<void>;
}

/** Migrates the database, adds the sample to a new one, and serves the desk. */
export async function startServer(env: NodeJS.ProcessEnv): Promise<RunningServer> {
  const settings = readSettings(env);
  const app = await NestFactory.create<NestExpressApplication>(
    { module: ApiModule, imports: [DeskModule.on(deskDatabase(env))] },
    { bodyParser: false, abortOnError: false, logger: false },
  );
  const server: Server = app.getHttpServer();
  try {
    app.useLogger(['fatal', 'error', 'warn']);
    app.disable('x-powered-by');
    app.disable('etag');
    app.set('json spaces', 2);
    app.use(readJsonBody);
    app.useGlobalFilters(new ProblemFilter());
    await app.init();
    if (settings.sample) await app.get(CommandBus).execute(new AddSample());
    await listen(server, settings);
  } catch (error) {
    await app.close();
    throw error;
  }

  const { address, family, port } = server.address() as AddressInfo;
  let stopped: Promise<void> | undefined;
  return {
    url: `http://${family === 'IPv6' ? `[${address}]` : address}:${port}`,
    stop: () => (stopped ??= drain(server).then(() => app.close())),
  };
}

async function listen(server: Server, { host, port }: ServerSettings): Promise<void> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new SettingError(
      code === 'EADDRINUSE'
        ? `Port ${port} on ${host} is in use. Stop what is using it, or set PORT to another.`
        : `Cannot listen on ${host}, port ${port}: ${message}. Check HOST and PORT.`,
    );
  }
}

async function drain(server: Server): Promise<void> {
  const closed = once(server.close(), 'close');
  // close() ends only the kept-alive connections that are idle at that moment.
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), SHUTDOWN_GRACE_MS);
  await closed;
  clearInterval(sweep);
  clearTimeout(deadline);
}
