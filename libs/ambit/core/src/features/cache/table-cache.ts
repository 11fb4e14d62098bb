import type { CacheOptions } from '../../api/cache.js';
import { checkOptionNames, checkWhole } from '../../api/validate-options.js';
import type { Loaded } from '../../port/store.js';

/** Stored aggregates by identity. Objects are built from them anew, so no unit shares one. */
export type Copy = ReadonlyMap<string | undefined, Loaded>;

interface Entry {
  readonly expires: number;
  copy: Copy | undefined;
}

/** The copies of one table, one for each tenant. */
export class TableCache {
  readonly maxRows: number;
  private readonly maxAge: number;
  private readonly maxTenants: number;
  private readonly entries = new Map<string | undefined, Entry>();

  constructor(options: CacheOptions) {
    checkOptionNames(options, ['type', 'maxAge', 'maxRows', 'maxTenants']);
    for (const name of ['maxAge', 'maxRows', 'maxTenants'] as const) {
      checkWhole(`cache.${name}`, options[name], 1);
    }
    this.maxAge = options.maxAge ?? 60_000;
    this.maxRows = options.maxRows ?? 1_000;
    this.maxTenants = options.maxTenants ?? 100;
  }

  get(tenant: string | undefined): Copy | undefined {
    const entry = this.entries.get(tenant);
    if (!entry?.copy || performance.now() >= entry.expires) return undefined;
    this.put(tenant, entry);
    return entry.copy;
  }

  /** Keeps what `load` gives, unless the table is invalidated while it runs. */
  async fill(tenant: string | undefined, load: () => Promise<Copy>): Promise<Copy> {
    const now = performance.now();
    const known = this.entries.get(tenant);
    const entry =
      known && now < known.expires ? known : { expires: now + this.maxAge, copy: undefined };
    this.put(tenant, entry);
    return (entry.copy = await load());
  }

  invalidate(): void {
    this.entries.clear();
  }

  private put(tenant: string | undefined, entry: Entry): void {
    this.entries.delete(tenant);
    this.entries.set(tenant, entry);
    if (this.entries.size > this.maxTenants) this.entries.delete(this.entries.keys().next().value);
  }
}
