import type { Ambit } from '../../api/ambit.js';
import { AmbitError } from '../../base/ambit-error.js';
import { ambientRequest, enclosingScopes, inHook } from './ambient.js';

/** Something that `close` waits for. */
export interface RunningScope {
  /** Makes it end soon, with nothing more written. */
  evict(): void;
}

/** Knows an Ambit's running scopes, so that it can close once they are done. */
export class RunningScopes {
  private readonly running = new Set<{ readonly scope: RunningScope }>();
  private onIdle: (() => void) | undefined;
  private evicting = false;

  constructor(private readonly ambit: Ambit) {}

  /** Whether the caller is inside one of the running scopes. */
  get isInside(): boolean {
    return (
      ambientRequest(this.ambit)?.isOpen === true ||
      enclosingScopes().some((scope) => scope.context.ambit === this.ambit)
    );
  }

  /** Throws if no scope may start here. */
  check(): void {
    if (!this.onIdle) return;
    // Running work may still open the scopes that it needs in order to finish.
    if (!this.evicting && this.running.size > 0 && (this.isInside || inHook(this.ambit))) return;
    throw new AmbitError('CLOSED', 'This Ambit has been closed, and opens no more scopes.');
  }

  /** Gives the function to call when the scope ends. */
  admit(scope: RunningScope): () => void {
    this.check();
    const entry = { scope };
    this.running.add(entry);
    return () => {
      this.running.delete(entry);
      if (this.running.size === 0) this.onIdle?.();
    };
  }

  close(): Promise<void> {
    return new Promise((resolve) => {
      this.onIdle = resolve;
      if (this.running.size === 0) resolve();
    });
  }

  /** Gives the number of scopes that were still running. */
  evict(): number {
    const entries = [...this.running];
    this.evicting = true;
    for (const { scope } of entries) scope.evict();
    return entries.length;
  }
}
