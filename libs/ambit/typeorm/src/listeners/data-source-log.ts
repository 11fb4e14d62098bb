import { messageOf } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { DataSource } from 'typeorm';
import type { Answer, Step } from '../connection/step.js';

/** The parameters of the statements that a TypeORM query runner sends, and so logs by itself. */
export const loggedByRunner = new WeakSet<readonly unknown[]>();

/** Tells a data source's own logger of the statements that Ambit sends. */
export class DataSourceLog {
  constructor(
    private readonly dataSource: DataSource,
    private readonly warn: (warning: AmbitError) => void,
  ) {}

  /** Asked each time, since `setOptions` can change it. */
  get isOn(): boolean {
    const { logging, logger, maxQueryExecutionTime } = this.dataSource.options;
    return Boolean(logging || logger || maxQueryExecutionTime);
  }

  /** @param ms The time of the whole round trip. */
  report(steps: readonly Step[], { replies, error }: Answer, ms: number): void {
    const { logger, options } = this.dataSource;
    // The server skips what follows a failure.
    const run = steps.slice(0, replies.length + 1).filter(({ isLogged }) => !isLogged);
    const failed = steps[replies.length];
    try {
      for (const step of run) logger.logQuery(step.text, parametersOf(step));
      if (error && failed && !failed.isLogged)
        logger.logQueryError(error, failed.text, parametersOf(failed));
      const isSlow = ms > (options.maxQueryExecutionTime || Infinity);
      if (isSlow && !steps.some(({ isLogged }) => isLogged))
        logger.logQuerySlow(ms, run.map(({ text }) => text).join('; '));
    } catch (cause) {
      const message = `The data source's logger failed: ${messageOf(cause)}`;
      this.warn(new AmbitError('HOOK_FAILED', message, { cause }));
    }
  }
}

function parametersOf({ values }: Step): unknown[] | undefined {
  return values?.length ? [...values] : undefined;
}
