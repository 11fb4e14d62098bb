import 'reflect-metadata';
import { Module, type DynamicModule } from '@nestjs/common';
import { CqrsModule } from '@nestjs/cqrs';
import { AmbitModule } from 'ambit-uow/nestjs';
import { history, idempotency, outbox } from 'ambit-uow/outbox';
import type { Logger } from 'pino';
import { ImportProducts } from '@desk/inventory/application';
import { Product } from '@desk/inventory/domain';
import { ImportCustomers } from '@desk/sales/application';
import { Customer, Order } from '@desk/sales/domain';
import { PortsModule } from './adapters/ports.module.js';
import { contexts } from './contexts.js';
import { deskDatabase } from './database/desk-database.js';
import { ImportBatch, importHandlers, ImportHistory, UndoImport } from './importing/index.js';
import { RetireSample, sampleHandlers } from './sample/index.js';
import type { DeskSettings } from './start-up/settings.js';

const DAY = 86_400_000;

// A handler that names no role is for admins, so forgetting one opens nothing.
const DEFAULTS = { timeout: 30_000, authorize: ['admin'] };

const UNAUDITED = new Set<unknown>([
  ImportBatch.name,
  ImportCustomers.name,
  ImportProducts.name,
  ImportHistory.name,
  RetireSample.name,
  UndoImport.name,
]);

/** Every context on one database, behind one command bus and one query bus. */
@Module({
  imports: [CqrsModule.forRoot(), ...contexts.map((context) => context.module)],
  providers: [...importHandlers, ...sampleHandlers],
})
export class DeskModule {
  static with(settings: DeskSettings, logger: Logger): DynamicModule {
    return {
      module: DeskModule,
      imports: [
        PortsModule.with(settings),
        AmbitModule.forRoot({
          databases: { main: deskDatabase(settings) },
          plugins: [
            outbox(),
            idempotency({ ttl: DAY }),
            history({
              aggregates: [Order, Customer, Product],
              when: ({ name }) => !UNAUDITED.has(name),
            }),
          ],
          // Orders for a popular product conflict on its stock, and simply run again.
          commands: { ...DEFAULTS, retry: 10 },
          queries: DEFAULTS,
          strict: settings.strict,
          unloaded: 'throw',
          onWarning: (warning) => logger.warn({ err: warning }, warning.message),
        }),
      ],
    };
  }
}
