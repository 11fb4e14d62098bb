import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { Ambit } from 'ambit-uow';
import { AMBIT } from 'ambit-uow/nestjs';
import { outboxOf } from 'ambit-uow/outbox';
import { ROLES } from '@desk/identity/contracts';
import { DeskModule } from './desk.module.js';
import { createLogger, nestLogger } from './start-up/logging.js';
import { readDeskSettings, type DeskSettings } from './start-up/settings.js';

const SYSTEM = { id: 'system', roles: ROLES };

/** A running desk. */
export interface Desk {
  readonly ambit: Ambit;
  readonly commands: CommandBus;
  readonly queries: QueryBus;
  /** Runs work with every role. It is for whoever holds the database's address anyway. */
  asSystem<T>(work: () => Promise<T>): Promise<T>;
  /** Delivers durable events and delayed commands until the desk closes. */
  startWorker(): Promise<void>;
  close(): Promise<void>;
}

/** Opens the database, migrates it, and gives the desk with no HTTP server. */
export async function openDesk(env: NodeJS.ProcessEnv): Promise<Desk> {
  const settings = readDeskSettings(env);
  const logger = createLogger(settings);
  // Nest would log a failure to start, which the caller explains better.
  const app = await NestFactory.createApplicationContext(DeskModule.with(settings, logger), {
    abortOnError: false,
    logger: false,
  });
  app.useLogger(nestLogger(logger));
  return deskOf(app, settings);
}

/** The desk of an application that imports `DeskModule`. */
export function deskOf(app: INestApplicationContext, settings: DeskSettings): Desk {
  const ambit = app.get<Ambit>(AMBIT);
  return {
    ambit,
    commands: app.get(CommandBus),
    queries: app.get(QueryBus),
    asSystem: (work) => ambit.request(work, { user: SYSTEM }),
    startWorker: async () => void (await outboxOf(ambit).work(settings.worker)),
    close: () => app.close(),
  };
}
