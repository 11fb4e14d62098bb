import type { WarningLimits } from '../../api/ambit.js';
import { checkOptionNames, checkWhole } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import type { EntityModel, Field } from '../../model/model.js';
import type { Sessions } from '../../port/sessions.js';
import type { Tracker } from '../../track/tracker.js';
import type { Timeline } from './timeline.js';

const MAX_REMEMBERED = 1_000;
// A unit that flushes and clears in batches scans each aggregate fewer times than this.
const USUAL_SCANS = 10;

/** What a warning needs of a unit or a read scope. */
export interface Watched {
  readonly name: string | undefined;
  readonly kind: string;
  readonly sessions: Sessions;
  readonly timeline: Timeline | undefined;
  warn(warning: AmbitError): void;
}

/** Warns of code that is slow, or that may not mean what it does. */
export class Alarms {
  private readonly singleLoads: number | false;
  private readonly transaction: number | false;
  private readonly rescans: number | false;
  private readonly reported = new Set<string>();

  constructor(limits: WarningLimits = {}) {
    checkOptionNames(limits, ['singleLoads', 'transactionMs', 'rescans']);
    for (const [name, limit] of Object.entries(limits))
      if (limit !== false) checkWhole(`warnAfter.${name}`, limit, 1);
    this.singleLoads = limits.singleLoads ?? 20;
    this.transaction = limits.transactionMs ?? 10_000;
    this.rescans = limits.rescans ?? 50_000;
  }

  /** A scope has made its `count`th round trip for one aggregate of this class. */
  loadedAlone(context: Watched, model: EntityModel, count: number): void {
    if (this.singleLoads === false || count !== this.singleLoads + 1) return;
    const message =
      `${titleOf(context)} loaded ${model.name} one at a time, in more than ${this.singleLoads} ` +
      'round trips. Use `getMany`, or start the loads together under `Promise.all`.';
    this.once(
      context,
      `${context.name}\0${model.name}`,
      new AmbitError('N_PLUS_ONE', message, { aggregate: model.name }),
    );
  }

  /** Says whether a unit has looked through its aggregates so often that it was warned. */
  rescanned(context: Watched, { aggregates, scans }: Tracker['effort']): boolean {
    if (this.rescans === false || scans - aggregates * USUAL_SCANS <= this.rescans) return false;
    const message =
      `${titleOf(context)} has compared its ${aggregates} aggregates with their snapshots ${scans} times in all, ` +
      'since each flush, query and savepoint looks through those that are tracked. In a long loop, ' +
      'call `uow.flush()` and then `uow.clear()`.';
    this.once(context, String(context.name), new AmbitError('LARGE_UNIT', message));
    return true;
  }

  /** A property was set to `undefined`, and that overwrites a stored value. */
  wroteUndefined(context: Watched, model: EntityModel, field: Field): void {
    const name = `${model.name}.${field.name}`;
    const message =
      `${name} became undefined, so its stored value is overwritten with the column's default, or null. ` +
      'To leave it alone, do not assign it: `applyPatch` skips undefined. To empty it, assign null.';
    this.once(context, name, new AmbitError('UNDEFINED_VALUE', message, { aggregate: model.name }));
  }

  /** A specification may not mean what it says. */
  doubtfulQuery(context: Watched, code: AmbitError['code'], message: string): void {
    this.once(context, message, new AmbitError(code, message));
  }

  /** A scope has begun to hold a transaction open. Clear the timer when it ends. */
  watchTransaction(context: Watched): NodeJS.Timeout | undefined {
    const ms = this.transaction;
    if (ms === false) return undefined;
    return setTimeout(() => {
      if (!context.sessions.anyPinned) return;
      const message =
        `${titleOf(context)} has held a transaction open for ${ms} ms, and with it a connection ` +
        'and its locks. Move slow work before its first write, lock or SQL, or give it a `timeout`.';
      context.warn(new AmbitError('LONG_TRANSACTION', message));
    }, ms).unref();
  }

  // The same code does the same on every request, and once in the log is enough.
  private once(context: Watched, subject: string, warning: AmbitError): void {
    const place = `${warning.code}\0${subject}`;
    if (this.reported.has(place)) return context.timeline?.warning(warning);
    if (this.reported.size === MAX_REMEMBERED) this.reported.clear();
    this.reported.add(place);
    context.warn(warning);
  }
}

function titleOf({ name, kind }: Watched): string {
  return name ?? (kind === 'write' ? 'A unit' : 'A read scope');
}
