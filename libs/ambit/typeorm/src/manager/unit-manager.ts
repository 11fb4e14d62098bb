import type { ManagerHost } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { DataSource, EntityManager, QueryRunner } from 'typeorm';
import { loggedByRunner } from '../listeners/data-source-log.js';
import { asDriverError, asQueryFailure } from './query-failure.js';

type Work = (manager: EntityManager) => Promise<unknown>;

/** A TypeORM manager whose statements go through a scope. */
export function unitManager(dataSource: DataSource, host: ManagerHost): EntityManager {
  const runner = dataSource.driver.createQueryRunner('master');
  const manager = dataSource.createEntityManager(runner);
  const refuse = (method: string, fix: string) => (): Promise<never> =>
    Promise.reject(
      new AmbitError(
        'UNSUPPORTED_SQL',
        `The scope owns its connection and its transaction, so it refuses \`${method}\`. ${fix}`,
      ),
    );
  const nest = 'Use `manager.transaction`, which is a nested scope.';
  const query = runner.query.bind(runner);
  const client = {
    query: (text: string, given?: unknown[]) => {
      const values = [...(given ?? [])];
      loggedByRunner.add(values);
      return host
        .query(text, values)
        .catch((error: unknown) => Promise.reject(asDriverError(error)));
    },
  };

  Object.assign(runner, {
    manager,
    // Otherwise `save` would send a COMMIT of its own.
    isTransactionActive: true,
    // TypeORM's own `query` logs, tells the subscribers and shapes the result.
    query: (...args: Parameters<typeof query>) =>
      query(...args).catch((error: unknown) => Promise.reject(asQueryFailure(error))),
    connect: () => Promise.resolve(client),
    release: () => Promise.resolve(),
    stream: refuse('stream', 'Stream a projection instead.'),
    startTransaction: refuse('startTransaction', nest),
    commitTransaction: refuse('commitTransaction', nest),
    rollbackTransaction: refuse('rollbackTransaction', nest),
  } satisfies Partial<Record<keyof QueryRunner, unknown>>);

  return Object.assign(manager, {
    transaction: (first: string | Work, second?: Work) =>
      typeof first === 'string'
        ? host.nested(() => (second as Work)(manager), first)
        : host.nested(() => first(manager), undefined),
  });
}
