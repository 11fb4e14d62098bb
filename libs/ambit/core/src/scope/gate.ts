import type { Ambit } from '../api/ambit.js';
import { AmbitError } from '../errors/ambit-error.js';
import { enclosingScopes, inHook } from './scope.js';

/** Counts an Ambit's running scopes, so that it can close once they are done. */
export class Gate {
  private running = 0;
  private onIdle: (() => void) | undefined;

  constructor(private readonly ambit: Ambit) {}

  /** Whether the caller is inside one of the running scopes. */
  get isInside(): boolean {
    return enclosingScopes().some((scope) => scope.context.runtime.ambit === this.ambit);
  }

  /** Gives the function to call when the scope ends. */
  admit(): () => void {
    // Running work may still open the scopes that it needs in order to finish.
    if (this.onIdle && !(this.running > 0 && (this.isInside || inHook(this.ambit)))) {
      throw new AmbitError('CLOSED', 'This Ambit has been closed, and opens no more scopes.');
    }
    this.running++;
    return () => {
      if (--this.running === 0) this.onIdle?.();
    };
  }

  close(): Promise<void> {
    return new Promise((resolve) => {
      this.onIdle = resolve;
      if (this.running === 0) resolve();
    });
  }
}
