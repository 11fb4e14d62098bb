import type { ManagerHost } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { QueryResult, type DataSource, type EntityManager, type QueryRunner } from 'typeorm';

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

  Object.assign(runner, {
    manager,
    // Otherwise `save` would send a COMMIT of its own.
    isTransactionActive: true,
    async query(text: string, values: unknown[] | undefined, structured = false): Promise<unknown> {
      const { command, rowCount, rows } = await host.query(text, values ?? []);
      const raw = command === 'UPDATE' || command === 'DELETE' ? [rows, rowCount] : rows;
      return structured
        ? Object.assign(new QueryResult(), { raw, records: rows, affected: rowCount })
        : raw;
    },
    connect: () => Promise.resolve(),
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
