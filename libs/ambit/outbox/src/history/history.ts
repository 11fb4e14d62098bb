import { checkOptionNames, invalidOption, type UnitContext } from '@ambit/core/internal';
import type { Ambit, Plugin } from 'ambit-uow';
import { awaitsKey } from '../plugin/aggregate-key.js';
import { requireTable } from '../plugin/direct-sql.js';
import { apiOf, featurePlugin } from '../plugin/feature.js';
import type { History, HistoryOptions } from './api.js';
import { Audited } from './audited.js';
import { Recorder } from './recorder.js';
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
  const records = ({ name }: UnitContext): boolean => when({ name }) !== false;
  return featurePlugin('history', async (runtime) => {
    const audited = new Audited(runtime, options);
    for (const store of audited.stores) await requireTable(store, 'ambit.history', 'history');
    const recorder = new Recorder(audited);
    return {
      api: new HistoryReader(runtime, audited),
      needsWritten: (unit, writes) =>
        records(unit) &&
        writes.some((write) => awaitsKey(write) && audited.modelOf(write.aggregate)),
      afterWrite: (unit, writes) => records(unit) && recorder.add(unit, writes),
      writingSet: (unit, model) =>
        records(unit) && audited.covers(model) ? recorder.logOf(unit, model) : undefined,
      flushed: (unit) => recorder.storeCleared(unit),
      committing: (unit, { writes }) => {
        if (!records(unit)) return undefined;
        for (const ofStore of writes.values()) recorder.add(unit, ofStore);
        return recorder.commit(unit);
      },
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
