import { AmbitError } from '../errors/ambit-error.js';

type Hook = (error?: unknown) => unknown;

/** What to run once a unit's outcome is known. */
export class Hooks {
  readonly afterCommit: Hook[] = [];
  readonly afterRollback: Hook[] = [];

  constructor(private readonly warn: (warning: AmbitError) => void) {}

  get isEmpty(): boolean {
    return this.afterCommit.length + this.afterRollback.length === 0;
  }

  committed(): Promise<void> {
    return this.run('afterCommit', this.afterCommit.splice(0), []);
  }

  rolledBack(error: unknown): Promise<void> {
    return this.run('afterRollback', this.afterRollback.splice(0), [error]);
  }

  /** Gives a function that takes back every later hook, and runs those meant for a rollback. */
  mark(): (error: unknown) => Promise<void> {
    const commits = this.afterCommit.length;
    const rollbacks = this.afterRollback.length;
    return (error) => {
      this.afterCommit.length = commits;
      return this.run('afterRollback', this.afterRollback.splice(rollbacks), [error]);
    };
  }

  private async run(kind: string, hooks: readonly Hook[], args: [] | [unknown]): Promise<void> {
    for (const hook of hooks) {
      try {
        await hook(...args);
      } catch (cause) {
        const reason = cause instanceof Error ? cause.message : String(cause);
        const message = `An ${kind} hook failed, which does not change the unit's outcome: ${reason}`;
        this.warn(new AmbitError('HOOK_FAILED', message, { cause }));
      }
    }
  }
}
