/// <reference types="jest" />
import 'reflect-metadata';
import type { Abstract, INestApplicationContext, Provider } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandBus, CqrsModule, Query, QueryBus } from '@nestjs/cqrs';
import type { Ambit, Class } from 'ambit-uow';
import { allOf } from 'ambit-uow/domain';
import { AMBIT, AmbitModule, type Binding } from 'ambit-uow/nestjs';
import { embedded, postgres, type EmbeddedOptions } from 'ambit-uow/typeorm';
import { createTestDatabase, type TestDatabase } from '@tools/postgres';

const EMPTY_TABLES = `
  do $$ begin
    execute coalesce((
      select 'truncate ' || string_agg(format('%I.%I', schemaname, relname), ', ')
      from pg_stat_user_tables where relname <> 'migrations'), '');
  end $$`;

export interface HandlerSetup extends Pick<EmbeddedOptions, 'entities' | 'migrations'> {
  readonly repositories?: readonly Binding[];
  /** The handlers under test, and the ports that they use. */
  readonly providers: Provider[];
}

export interface Handlers {
  /** Sends a command or a query through its bus, as a user with these roles. */
  send(message: object, ...roles: string[]): Promise<unknown>;
  /** Commits these aggregates. */
  given(...aggregates: object[]): Promise<void>;
  /** Calls a port in a read scope. */
  read<Port, T>(port: Abstract<Port>, work: (port: Port) => Promise<T>): Promise<T>;
  /** The committed aggregates of a class. */
  stored<T extends object>(type: Class<T>): Promise<T[]>;
}

/** Runs some handlers for the tests of a `describe`, on a migrated database that each test finds empty. */
export function useHandlers({ repositories = [], providers, ...schema }: HandlerSetup): Handlers {
  let database: TestDatabase | undefined;
  let app: INestApplicationContext;
  let ambit: Ambit;

  beforeAll(async () => {
    database = await createTestDatabase();
    const { url } = database;
    const main = url ? postgres({ url, ...schema }) : embedded(schema);
    const imports = [
      CqrsModule.forRoot(),
      AmbitModule.forRoot({ databases: { main }, strict: true, unloaded: 'throw' }),
      AmbitModule.forFeature(repositories),
    ];
    const options = { logger: false as const, abortOnError: false };
    app = await NestFactory.createApplicationContext(
      { module: class {}, imports, providers },
      options,
    );
    ambit = app.get(AMBIT);
  });
  afterEach(() => ambit?.run((uow) => uow.sql(EMPTY_TABLES)));
  afterAll(async () => {
    await app?.close();
    await database?.drop();
  });

  return {
    send: (message, ...roles) =>
      ambit.request(
        () =>
          message instanceof Query
            ? app.get(QueryBus).execute(message)
            : app.get(CommandBus).execute(message),
        { user: { id: 'tester', roles } },
      ),
    given: (...aggregates) =>
      ambit.run(() => aggregates.forEach((each) => ambit.repository(each.constructor).add(each))),
    read: (port, work) => ambit.read(() => work(app.get(port))),
    stored: (type) => ambit.read(() => ambit.repository(type).matching(allOf())),
  };
}
