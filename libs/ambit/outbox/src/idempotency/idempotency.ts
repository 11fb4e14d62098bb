import { ambientRequest, checkOptionNames } from '@ambit/core/internal';
import type { Ambit, Plugin, RunOptions, Unit } from 'ambit-uow';
import { requireTable } from '../plugin/direct-sql.js';
import { apiOf, featurePlugin } from '../plugin/feature.js';
import { Sweeper } from '../plugin/sweeper.js';
import { checkDuration } from '../values/text.js';
import { Claim, KEYS } from './claim.js';
import { changesResult } from './generated-values.js';
import { PENDING_RESULTS, runOnce, type PendingResult } from './run-once.js';

const DAY = 24 * 3_600_000;

export interface IdempotencyOptions {
  /** How long a key and its result are kept, in ms. Default a day. */
  readonly ttl?: number;
}

/** Units that take effect once for each key of a tenant's user. */
export interface Idempotency {
  /** As `ambit.run`. A duplicate gets the first result as plain data, or else `KEY_REUSED`. */
  run<T>(
    request: { readonly key: string; readonly payload: unknown },
    work: (uow: Unit) => T | Promise<T>,
    options?: RunOptions,
  ): Promise<T>;
  /** Deletes the expired keys and counts them. A process that stays up does this by itself. */
  purge(): Promise<number>;
}

/**
 * The plugin for idempotency keys. It needs `idempotencyMigrations`.
 *
 * @example
 * ```ts
 * await createAmbit({
 *   databases: { main: postgres({ url, entities, migrations: idempotencyMigrations }) },
 *   plugins: [idempotency({ ttl: 3_600_000 })],
 * });
 * ```
 */
export function idempotency(options: IdempotencyOptions = {}): Plugin {
  checkOptionNames(options, ['ttl']);
  const { ttl = DAY } = options;
  checkDuration('ttl', ttl, 1);
  return featurePlugin('idempotency', async (runtime) => {
    const { ambit, registry } = runtime;
    await requireTable(registry.storeNamed(undefined), KEYS, 'idempotency');
    const sweeper = new Sweeper(runtime, KEYS);
    const api: Idempotency = {
      run: async (request, work, runOptions) => {
        checkOptionNames(request, ['key', 'payload']);
        const caller = ambientRequest(ambit);
        const claim = new Claim(caller, request.key, request.payload, ttl);
        sweeper.touch(caller?.tenant);
        return runOnce(runtime, claim, work, runOptions) as Promise<never>;
      },
      purge: () => sweeper.purge(ambientRequest(ambit)?.tenant),
    };
    return {
      api,
      needsWritten: ({ journals }, writes) =>
        journals
          .read<PendingResult>(PENDING_RESULTS)
          .some(({ result }) => changesResult(result, writes)),
      committing: (unit) => {
        for (const { claim, result } of unit.journals.read<PendingResult>(PENDING_RESULTS)) {
          unit.addStatement(claim.dropExpired, 'first');
          unit.addStatement(claim.insert(result), 'first');
        }
      },
      close: () => sweeper.close(),
    };
  });
}

/**
 * The idempotency keys of an Ambit that has the `idempotency()` plugin.
 *
 * @example
 * ```ts
 * const order = await idempotencyOf(ambit).run({ key, payload: body }, () => placeOrder(body));
 * ```
 */
export function idempotencyOf(ambit: Ambit): Idempotency {
  return apiOf(ambit, 'idempotency');
}
