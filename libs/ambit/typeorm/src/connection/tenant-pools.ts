import { AmbitError, createPool, type Pool } from 'ambit-uow';
import type { Connection } from './connection.js';
import type { Borrower, Lender } from './lender.js';

/** A database for each tenant. A tenant's pool stays open while one of its connections is out. */
export class TenantPools implements Lender {
  private readonly pools: Pool<Lender>;

  constructor(
    open: (tenant: string) => Promise<Lender>,
    max: number,
    acquireTimeout: number,
    onWarning: (warning: AmbitError) => void,
  ) {
    this.pools = createPool<Lender>({
      name: 'pool of tenant databases',
      create: open,
      dispose: (lender) => lender.close(),
      max,
      acquireTimeout,
      onWarning,
    });
  }

  async borrow(borrower: Borrower): Promise<Connection> {
    const tenant = borrower.tenant?.();
    if (tenant === undefined) {
      throw new AmbitError(
        'NO_TENANT',
        'Each tenant has a database, and no tenant is set. Open `ambit.request(work, { tenant })` first.',
      );
    }
    const abort = new AbortController();
    const stop = borrower.interrupt?.listen(() => abort.abort());
    const lease = await this.pools.acquire(tenant, { signal: abort.signal }).finally(stop);
    try {
      const connection = await lease.client.borrow(borrower);
      connection.onRelease.push(() => lease.release());
      return connection;
    } catch (error) {
      lease.release();
      throw error;
    }
  }

  close(): Promise<void> {
    return this.pools.close();
  }
}
