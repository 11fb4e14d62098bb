import { checkOptionNames, type Runtime, type UnitContext } from '@ambit/core/internal';
import type { Ambit, Plugin } from 'ambit-uow';
import { Workers } from '../delivery/workers.js';
import { BATCH_SIZE, queryInFlush } from '../plugin/batch.js';
import { requireTable } from '../plugin/direct-sql.js';
import { apiOf, featurePlugin, type Feature } from '../plugin/feature.js';
import { checkDuration } from '../values/text.js';
import type { Outbox } from '../messages/api.js';
import { DurableMessages } from './durable-messages.js';
import { needsKeys, SCHEDULED, takeOutgoing } from './outgoing.js';
import { Routes } from '../messages/routes.js';

const WEEK = 7 * 24 * 3_600_000;

export interface OutboxOptions {
  /** How long, in ms, a handled message is remembered and not handled again. Default a week. */
  readonly keepInbox?: number;
}

/**
 * The plugin for durable events and delayed commands. It needs `outboxMigrations`.
 *
 * @example
 * ```ts
 * await createAmbit({
 *   databases: { main: postgres({ url, entities, migrations: outboxMigrations }) },
 *   plugins: [outbox()],
 * });
 * ```
 */
export function outbox(options: OutboxOptions = {}): Plugin {
  checkOptionNames(options, ['keepInbox']);
  checkDuration('keepInbox', options.keepInbox, 1);
  return featurePlugin('outbox', (runtime) => open(runtime, options));
}

/**
 * The outbox of an Ambit that has the `outbox()` plugin.
 *
 * @example
 * ```ts
 * const { due, dead } = await outboxOf(ambit).backlog();
 * ```
 */
export function outboxOf(ambit: Ambit): Outbox {
  return apiOf(ambit, 'outbox');
}

async function open(
  runtime: Runtime,
  { keepInbox = WEEK }: OutboxOptions,
): Promise<Feature<Outbox>> {
  const store = runtime.registry.storeNamed(undefined);
  await requireTable(store, 'ambit.inbox', 'outbox');
  const routes = new Routes();
  const workers = new Workers(runtime, routes, keepInbox);
  const nudgeAfterCommit = ({ hooks }: UnitContext, count: number): void => {
    if (count > 0 && workers.areRunning) hooks.afterCommit.push(() => workers.nudge(count));
  };
  return {
    api: new DurableMessages(runtime, routes, workers),
    needsWritten: (unit, writes) => needsKeys(unit, routes, writes),
    flushed: async (unit, events) => {
      if (events.length === 0 && unit.journals.read(SCHEDULED).length < BATCH_SIZE) return;
      const { statements, count } = takeOutgoing(unit, routes, events, () => true);
      for (const statement of statements) await queryInFlush(unit, store, statement);
      nudgeAfterCommit(unit, count);
    },
    committing: (unit, { writes, events }) => {
      const { statements, count } = takeOutgoing(
        unit,
        routes,
        events,
        (other) => writes.has(other) || unit.sessions.existing(other)?.pinned === true,
      );
      for (const statement of statements) unit.addStatement(statement, 'last');
      nudgeAfterCommit(unit, count);
    },
    stop: () => workers.stop(),
  };
}
