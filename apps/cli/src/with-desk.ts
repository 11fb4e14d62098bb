import { NestFactory } from '@nestjs/core';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { deskDatabase, DeskModule } from '@desk/composition';

export interface Desk {
  readonly commands: CommandBus;
  readonly queries: QueryBus;
}

/** Opens the desk's database for as long as `work` runs. */
export async function withDesk<T>(
  env: NodeJS.ProcessEnv,
  work: (desk: Desk) => Promise<T>,
): Promise<T> {
  const app = await NestFactory.createApplicationContext(DeskModule.on(deskDatabase(env)), {
    abortOnError: false,
    logger: false,
  });
  try {
    return await work({ commands: app.get(CommandBus), queries: app.get(QueryBus) });
  } finally {
    await app.close();
  }
}
