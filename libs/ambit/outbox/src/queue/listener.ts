import type { Store } from '@ambit/core/internal';
import { driverOf } from '@ambit/typeorm/internal';
import { clientOf, type Listen } from './graphile.js';

const ignore = (): void => undefined;

/** A connection that hears of other processes' jobs. Where there is none, one that hears nothing. */
export function listener(store: Store | undefined): Listen {
  return async () => {
    const client = await (store && driverOf(store)?.connectDirect?.());
    if (!client) return { client: clientOf(async () => []), release: ignore };
    return { client, release: () => void client.end().catch(ignore) };
  };
}
