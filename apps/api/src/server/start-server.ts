import type { Server } from 'node:http';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import {
  AddSample,
  createLogger,
  DeskModule,
  deskOf,
  drain,
  listen,
  nestLogger,
  readDeskSettings,
  type Desk,
  type Service,
} from '@desk/composition';
import { OfferSetup } from '@desk/identity/application';
import { ApiModule } from './api.module.js';
import { configureHttp } from './configure-http.js';
import { readServerSettings } from './settings.js';

export interface RunningServer extends Service {
  readonly url: string;
  readonly desk: Desk;
}

/** Migrates the database, adds the sample to a new one, and serves the desk and the web app. */
export async function startServer(env: NodeJS.ProcessEnv, webApp: string): Promise<RunningServer> {
  const settings = readServerSettings(env);
  const deskSettings = readDeskSettings(env);
  const logger = createLogger(deskSettings);
  // Nest would log a failure to start, which the caller explains better.
  const app = await NestFactory.create<NestExpressApplication>(
    ApiModule.with(DeskModule.with(deskSettings, logger), settings),
    { bodyParser: false, abortOnError: false, logger: false },
  );
  try {
    app.useLogger(nestLogger(logger));
    configureHttp(app, { ...settings, logger, webApp });
    await app.init();

    const desk = deskOf(app, deskSettings);
    const token = await desk.asSystem(async () => {
      if (settings.sample) await desk.commands.execute(new AddSample());
      return desk.commands.execute(new OfferSetup());
    });
    if (settings.worker) await desk.startWorker();

    const server: Server = app.getHttpServer();
    const url = await listen(server, settings.host, settings.port, 'PORT');
    return {
      url,
      desk,
      greeting: greeting(url, token),
      stop: () => drain(server).then(desk.close),
    };
  } catch (error) {
    await app.close();
    throw error;
  }
}

function greeting(url: string, token: string | undefined): string {
  return [
    `The order desk is listening on ${url}`,
    ...(token ? ['Open this one-time link to become its admin:', `  ${url}/setup#${token}`] : []),
    `To use it from curl, see ${url}/docs. Press Ctrl+C to stop.`,
  ].join('\n');
}
