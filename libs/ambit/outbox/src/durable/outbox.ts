import { checkOptionNames, type Runtime } from '@ambit/core/internal';
import type { Ambit, Plugin } from 'ambit-uow';
import { Workers } from '../delivery/workers.js';
import { requireTable } from '../plugin/direct-sql.js';
import { apiOf, featurePlugin, type Feature } from '../plugin/feature.js';
import { checkDuration } from '../values/text.js';
import type { Outbox } from '../messages/api.js';
import { DurableMessages } from './durable-messages.js';
import { enqueueOutgoing, needsKeys } from './outgoing.js';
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
  await requireTable(runtime.registry.storeNamed(undefined), 'ambit.inbox', 'outbox');
  const routes = new Routes();
  const workers = new Workers(runtime, routes, keepInbox);
  return {
    api: new DurableMessages(runtime, routes, workers),
    needsWritten: (unit, writes) => needsKeys(unit, routes, writes),
    committing: (unit, { events }) => {
      const count = enqueueOutgoing(unit, routes, events);
      if (count > 0 && workers.areRunning) unit.hooks.afterCommit.push(() => workers.nudge(count));
    },
    stop: () => workers.stop(),
  };
}
