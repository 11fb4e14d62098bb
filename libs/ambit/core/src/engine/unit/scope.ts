import { rollbackOnly } from '../../base/scope-errors.js';
import type { EntityModel } from '../../model/model.js';
import type { Tracker } from '../../track/tracker.js';
import { awaitAssigned, replacedSides } from '../load/assigned.js';
import type { LoadScope } from '../load/load-host.js';
import { enter } from './ambient.js';
import type { Context } from './context.js';
import { innermostFilterSwitch } from './filters-off.js';
import type { Level } from './level.js';
import { Turns } from './turns.js';

/** What the listeners of an insert bring into the unit, which leaves again if that insert loses. */
export interface Trial {
  /** Call it before the aggregate is tracked. */
  adding(model: EntityModel, entity: object): void;
  /** Published events, hooks for the commit, and entries of journals. */
  readonly effects: Set<object>;
  hasCalledBack: boolean;
}

/** Where in a unit, or in a read scope, a piece of code runs. */
export class Scope implements LoadScope {
  constructor(
    readonly context: Context,
    readonly level: Level,
    public turns: Turns,
    /** Inside a mapping's listener, whose caller holds the turn. */
    public inCallback: boolean,
    /** Inside an insert that may lose a race. */
    readonly trial?: Trial,
  ) {}

  /** Throws unless a call from this scope may start now. */
  admit(): void {
    this.context.admit(this);
  }

  throwIfDoomed(): void {
    this.context.interrupt.check();
    if (this.level.failure) throw rollbackOnly(this.level.failure.error);
  }

  reading<T>(task: () => Promise<T>, models?: readonly EntityModel[]): Promise<T> {
    return this.context.reading(this, task, models);
  }

  // A batch loads its eager references under the filters of whoever began it.
  shareLoad<T>(start: () => T): T {
    return this.turns.share(innermostFilterSwitch() ?? this.level, start);
  }

  load(wanted: Parameters<LoadScope['load']>[0]): Promise<unknown> {
    return this.callBack((inner) =>
      Promise.all(wanted.map(({ model, key }) => this.context.loader.load(inner, model, [key]))),
    );
  }

  async takeAssigned(tracker: Tracker): Promise<void> {
    await awaitAssigned(tracker);
    const jobs = replacedSides(tracker);
    if (jobs.length === 0) return;
    await this.callBack((inner) =>
      Promise.all(
        jobs.map(({ entities, ...paths }) => this.context.loader.relate(inner, entities, paths)),
      ),
    );
  }

  /** Runs user code from inside a turn, so that its own calls do not wait for that turn. */
  async callBack<T>(work: (inner: Scope) => Promise<T>): Promise<T> {
    if (this.trial) this.trial.hasCalledBack = true;
    const inner = new Scope(this.context, this.level, new Turns(), true, this.trial);
    try {
      return await enter(this.context.ambit, inner, () => work(inner));
    } finally {
      await inner.turns.idle();
      // Calls that the listener did not await must use the unit's own queue from now on.
      inner.turns = this.turns;
      inner.inCallback = this.inCallback;
    }
  }
}
