import { Caches } from '../features/cache/caches.js';
import type { CacheOptions } from '../api/cache.js';
import type { AmbitError } from '../base/ambit-error.js';
import { Filters } from '../features/filters/filters.js';
import type { Filter, Tenancy } from '../api/filters.js';
import { Tenants } from '../features/filters/tenants.js';
import type { Context } from '../engine/unit/context.js';
import type { Registry } from '../port/registry.js';
import type { RowWrite } from '../port/store.js';
import { noteCascades } from './pending.js';

export interface ReadSideOptions {
  /** Global filters by name. `softDelete` and `tenant` are built in. */
  readonly filters?: Readonly<Record<string, Filter | readonly Filter[]>>;
  /** Keeps each tenant to its own rows of shared tables. */
  readonly tenancy?: Tenancy;
  /** The classes that `lookup` serves from memory. */
  readonly cache?: readonly CacheOptions[];
}

export const READ_SIDE_OPTIONS = ['filters', 'tenancy', 'cache'] as const;

/** An Ambit's filters, tenancy and caches, and their part in a unit's life. */
export class ReadSide {
  readonly tenants: Tenants;
  readonly filters: Filters;
  readonly caches: Caches;

  constructor(options: ReadSideOptions, registry: Registry, warn: (warning: AmbitError) => void) {
    for (const { models } of registry.stores) noteCascades(models);
    this.tenants = new Tenants(options.tenancy, registry);
    this.filters = new Filters(options.filters ?? {}, this.tenants, registry);
    this.caches = new Caches(options.cache ?? [], registry, warn);
  }

  start(): Promise<void> {
    return this.caches.start();
  }

  close(): Promise<void> {
    return this.caches.close();
  }

  beforeWrite(unit: Context, writes: readonly RowWrite[]): void {
    if (this.tenants.isOn) for (const write of writes) this.tenants.guard(unit, write);
    this.caches.noteWrites(unit, writes);
  }

  afterCommit(unit: Context): Promise<unknown> | undefined {
    return this.caches.committed(unit);
  }
}
