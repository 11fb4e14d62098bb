import type { Session, SessionOptions, Store } from './store.js';

/** A scope's session with each store, made on first use. */
export class Sessions {
  private readonly open = new Map<Store, Session>();
  private depth = 0;

  constructor(
    private readonly optionsFor: (store: Store) => SessionOptions,
    private readonly opener?: { session(store: Store, options: SessionOptions): Session },
  ) {}

  of(store: Store): Session {
    let session = this.open.get(store);
    if (!session) {
      const options = this.optionsFor(store);
      session = this.opener?.session(store, options) ?? store.session(options);
      this.open.set(store, session);
      for (let level = 0; level < this.depth; level++) session.savepoint();
    }
    return session;
  }

  existing(store: Store): Session | undefined {
    return this.open.get(store);
  }

  get count(): number {
    return this.open.size;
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
}
