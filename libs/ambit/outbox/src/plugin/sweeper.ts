import { detached, reporting, type Runtime } from '@ambit/core/internal';
import { directSql } from './direct-sql.js';

const INTERVAL = 10 * 60_000;
const BATCH = 5_000;

/** Deletes a table's expired rows now and then, in the databases that this process has used. */
export class Sweeper {
  private readonly tenants = new Set<string | undefined>();
  private timer: NodeJS.Timeout | undefined;
  private sweeping: Promise<void> | undefined;
  private closed = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly table: string,
  ) {}

  /** Notes that this tenant's database has been given a row. */
  touch(tenant: string | undefined): void {
    this.tenants.add(tenant);
    if (this.timer || this.closed) return;
    this.timer = detached(() =>
      setTimeout(() => void (this.sweeping = this.sweep()), INTERVAL).unref(),
    );
  }

  /** Gives how many rows it deleted. */
  async purge(tenant: string | undefined): Promise<number> {
    const query = directSql(this.runtime.registry.storeNamed(undefined), tenant);
    for (let total = 0; ;) {
      const [row] = await query(
        `with gone as (
           delete from ${this.table} where id in (
             select id from ${this.table} where expires_at <= statement_timestamp() limit ${BATCH} for update skip locked)
           returning 1
         ) select count(*)::int as count from gone`,
      );
      const { count } = row as { count: number };
      total += count;
      if (count < BATCH || this.closed) return total;
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await this.sweeping;
  }

  private async sweep(): Promise<void> {
    const tenants = [...this.tenants];
    const summary = `The expired rows of ${this.table} could not be deleted`;
    this.tenants.clear();
    this.timer = undefined;
    for (const tenant of tenants) {
      if (this.closed) return;
      await reporting(this.runtime.warn, 'HOOK_FAILED', summary, () => this.purge(tenant));
    }
  }
}
