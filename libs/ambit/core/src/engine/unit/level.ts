import type { Scope } from './scope.js';
import { Turns } from './turns.js';

/** A transaction or one savepoint in it: the stretch of work that a failure undoes. */
export class Level {
  open = true;
  failure: { readonly error: unknown } | undefined;
  /** The joined and nested scopes in it that have not ended. */
  running = 0;
  readonly savepoints = new Turns();
  /** For a savepoint that was released: the scope that its work now commits or rolls back with. */
  releasedInto: Scope | undefined;
  /** For a transaction that has ended: whether it is known to have committed. */
  committed: boolean | undefined;
  private waiting: ((committed: boolean) => void)[] | undefined;

  doom(error: unknown): void {
    this.failure ??= { error };
  }

  decide(committed: boolean): void {
    this.committed = committed;
    this.waiting?.splice(0).forEach((resolve) => resolve(committed));
  }

  /** Only for a transaction that is not decided yet. */
  decision(): Promise<boolean> {
    return new Promise((resolve) => (this.waiting ??= []).push(resolve));
  }
}
