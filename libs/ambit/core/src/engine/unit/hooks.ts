import type { Participant } from '../../api/resource.js';
import type { Interrupt } from '../../base/interrupt.js';
import { reporting, type Warn } from '../../base/report.js';

type Hook = (error?: unknown) => unknown;

/** The participants of a unit, and what to run once its outcome is known. */
export class Hooks {
  readonly afterCommit: Hook[] = [];
  readonly afterRollback: Hook[] = [];
  readonly participants: Participant[] = [];

  constructor(private readonly warn: Warn) {}

  get isEmpty(): boolean {
    return this.afterCommit.length + this.afterRollback.length + this.participants.length === 0;
  }

  /** An interrupt is passed on and not raced, so that `rollback` never overlaps `prepare`. */
  async prepare(interrupt: Interrupt): Promise<void> {
    const abort = new AbortController();
    const stop = interrupt.listen((error) => abort.abort(error));
    try {
      for (const participant of this.participants) {
        interrupt.check();
        await participant.prepare?.(abort.signal);
      }
    } catch (error) {
      throw interrupt.error ?? error;
    } finally {
      stop();
    }
  }

  async committed(): Promise<void> {
    for (const participant of this.participants.splice(0)) {
      const summary = 'The database committed, but a participant failed to';
      await reporting(this.warn, 'PARTICIPANT_FAILED', summary, () => participant.commit?.());
    }
    await this.run('afterCommit', this.afterCommit.splice(0), []);
  }

  /** Rolls back the participants, and runs the rollback hooks, from these positions on. */
  async rolledBack(error: unknown, participants = 0, hooks = 0): Promise<void> {
    const afterRollback = this.afterRollback.splice(hooks);
    for (const participant of this.participants.splice(participants).reverse()) {
      const summary = 'The database rolled back, but a participant failed to';
      await reporting(this.warn, 'PARTICIPANT_FAILED', summary, () =>
        participant.rollback?.(error),
      );
    }
    await this.run('afterRollback', afterRollback, [error]);
  }

  /** Gives a function that takes back every later hook, and runs those meant for a rollback. */
  mark(): (error: unknown) => Promise<void> {
    const commits = this.afterCommit.length;
    const rollbacks = this.afterRollback.length;
    const participants = this.participants.length;
    return (error) => {
      this.afterCommit.length = commits;
      return this.rolledBack(error, participants, rollbacks);
    };
  }

  private async run(kind: string, hooks: readonly Hook[], args: [] | [unknown]): Promise<void> {
    const summary = `An ${kind} hook failed, which does not change the unit's outcome`;
    for (const hook of hooks)
      await reporting(this.warn, 'HOOK_FAILED', summary, () => hook(...args));
  }
}
