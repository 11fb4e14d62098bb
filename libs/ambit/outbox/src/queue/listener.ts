import type { Store } from '@ambit/core/internal';
import { driverOf } from '@ambit/typeorm/internal';
import { clientOf, type Listen } from './graphile.js';

const ignore = (): void => undefined;

/** A connection that hears of other processes' jobs. Without a server, one that hears nothing. */
export function listener(store: Store | undefined, tenant: string | undefined): Listen {
  return async () => {
    const client = await (store && driverOf(store).connectDirect?.(tenant));
    if (!client) return { client: clientOf(async () => []), release: ignore };
    // graphile-worker takes its own listener off a connection that has failed, and may fail again.
    client.on('error', ignore);
    return { client, release: () => client.end().catch(ignore) };
  };
}
