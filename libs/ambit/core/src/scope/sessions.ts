import { AmbitError } from '../errors/ambit-error.js';
import type { Session, SessionOptions, Store } from '../store/store.js';

/** A scope's session with each store, made on first use. */
export class Sessions {
  private readonly open = new Map<Store, Session>();
  /** The stores that last asked for the tenant when there was none. */
  private tenantless: Map<Store, SessionOptions> | undefined;
  private depth = 0;

  constructor(private readonly optionsFor: (store: Store) => SessionOptions) {}

  of(store: Store): Session {
    let session = this.open.get(store);
    if (!session) {
      this.open.set(store, (session = store.session(this.watchingTenant(store))));
      for (let level = 0; level < this.depth; level++) session.savepoint();
    } else if (session.pinned && this.tenantless?.get(store)?.tenant?.() !== undefined) {
      throw new AmbitError(
        'SCOPE_MISMATCH',
        "The request's tenant was set after this unit began a transaction without one. Set the " +
          'tenant before the first write, lock or SQL.',
      );
    }
    return session;
  }

  existing(store: Store): Session | undefined {
    return this.open.get(store);
  }

  get anyPinned(): boolean {
    for (const session of this.open.values()) if (session.pinned) return true;
    return false;
  }

  pinnedStores(): Store[] {
    return [...this.open].filter(([, session]) => session.pinned).map(([store]) => store);
  }

  savepoint(): void {
    this.depth++;
    for (const session of this.open.values()) session.savepoint();
  }

  releaseSavepoint(): void {
    this.depth--;
    for (const session of this.open.values()) session.releaseSavepoint();
  }

  async rollbackToSavepoint(): Promise<void> {
    this.depth--;
    for (const session of this.open.values()) await session.rollbackToSavepoint();
  }

  async end(): Promise<void> {
    for (const session of this.open.values()) await session.end();
  }

  private watchingTenant(store: Store): SessionOptions {
    const options = this.optionsFor(store);
    const tenant = (): string | undefined => {
      const current = options.tenant?.();
      if (current === undefined) (this.tenantless ??= new Map()).set(store, options);
      else this.tenantless?.delete(store);
      return current;
    };
    return { ...options, tenant };
  }
}
