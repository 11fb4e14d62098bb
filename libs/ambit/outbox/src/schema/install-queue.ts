import type { Query } from '../plugin/direct-sql.js';
import { loadGraphile, poolOf, QUEUE_SCHEMA } from '../queue/graphile.js';

/** The part of TypeORM's `QueryRunner` that the migrations use. */
export interface Runner {
  readonly isTransactionActive: boolean;
  query(text: string, values?: unknown[]): Promise<unknown>;
}

/** Runs graphile-worker's own migrations as a part of a TypeORM migration. */
export async function installQueue(runner: Runner): Promise<void> {
  const { runMigrations, Logger } = await loadGraphile();
  const query: Query = async (text, values) => {
    const rows = await (runner.isTransactionActive
      ? withinTransaction(runner, text, values)
      : runner.query(text, values));
    return Array.isArray(rows) ? rows : [];
  };
  await runMigrations({
    pgPool: poolOf(query),
    schema: QUEUE_SCHEMA,
    logger: new Logger(() => () => undefined),
  });
  // Each enqueue uses up a number of this 32-bit sequence, even for a task that exists.
  await runner.query('alter table graphile_worker._private_tasks alter column id set cycle');
}

// graphile-worker sends its own BEGIN and COMMIT, and finds its schema missing by a failed query.
async function withinTransaction(
  runner: Runner,
  text: string,
  values?: unknown[],
): Promise<unknown> {
  if (['begin', 'commit', 'rollback'].includes(text)) return [];
  await runner.query('savepoint ambit_queue');
  try {
    return await runner.query(text, values);
  } catch (error) {
    await runner.query('rollback to savepoint ambit_queue');
    throw error;
  } finally {
    await runner.query('release savepoint ambit_queue');
  }
}
