import { checkOptionNames, invalidOption, type UnitOfWork } from '@ambit/core/internal';
import type { Ambit, Plugin } from 'ambit-uow';
import { awaitsKey } from '../plugin/aggregate-key.js';
import { requireTable } from '../plugin/direct-sql.js';
import { apiOf, featurePlugin } from '../plugin/feature.js';
import type { History, HistoryOptions } from './api.js';
import { Audited } from './audited.js';
import { record } from './record.js';
import { HistoryReader } from './history-reader.js';

/**
 * The plugin for the audit trail. It needs `historyMigrations`.
 *
 * @example
 * ```ts
 * await createAmbit({
 *   databases: { main: postgres({ url, entities, migrations: historyMigrations }) },
 *   plugins: [history({ aggregates: [User], secrets: ['User.passwordHash'] })],
 * });
 * ```
 */
export function history(options: HistoryOptions): Plugin {
  checkOptionNames(options, ['aggregates', 'secrets', 'when']);
  const { when = (): boolean => true } = options;
  if (typeof when !== 'function') throw invalidOption('when', when, 'a function');
  const records = ({ name }: UnitOfWork): boolean => when({ name }) !== false;
  return featurePlugin('history', async (runtime) => {
    const audited = new Audited(runtime, options);
    for (const store of audited.stores) await requireTable(store, 'ambit.history', 'history');
    return {
      api: new HistoryReader(runtime, audited),
      keepsWrites: true,
      needsWritten: (unit, writes) =>
        records(unit) &&
        writes.some((write) => awaitsKey(write) && audited.modelOf(write.aggregate)),
      committing: (unit, { writes }) => records(unit) && record(unit, writes, audited),
    };
  });
}

/**
 * The audit trail of an Ambit that has the `history()` plugin.
 *
 * @example
 * ```ts
 * const [latest] = await historyOf(ambit).of(Order, 10248, { limit: 1 });
 * ```
 */
export function historyOf(ambit: Ambit): History {
  return apiOf(ambit, 'history');
}
