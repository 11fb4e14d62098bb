import type { WarningLimits } from '../../api/ambit.js';
import { checkOptionNames, checkWhole } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import type { EntityModel } from '../../model/model.js';
import type { Sessions } from '../../port/sessions.js';
import type { Timeline } from './timeline.js';

const MAX_REMEMBERED = 1_000;

/** What a warning needs of a unit or a read scope. */
export interface Watched {
  readonly name: string | undefined;
  readonly kind: string;
  readonly sessions: Sessions;
  readonly timeline: Timeline | undefined;
  warn(warning: AmbitError): void;
}

/** Warns of N+1 loads and of long transactions. */
export class Alarms {
  private readonly singleLoads: number | false;
  private readonly transaction: number | false;
  private readonly reported = new Set<string>();

  constructor(limits: WarningLimits = {}) {
    checkOptionNames(limits, ['singleLoads', 'transactionMs']);
    for (const [name, limit] of Object.entries(limits))
      if (limit !== false) checkWhole(`warnAfter.${name}`, limit, 1);
    this.singleLoads = limits.singleLoads ?? 20;
    this.transaction = limits.transactionMs ?? 10_000;
  }

  /** A scope has made its `count`th round trip for one aggregate of this class. */
  loadedAlone(context: Watched, model: EntityModel, count: number): void {
    if (this.singleLoads === false || count !== this.singleLoads + 1) return;
    const warning = new AmbitError(
      'N_PLUS_ONE',
      `${titleOf(context)} loaded ${model.name} one at a time, in more than ${this.singleLoads} ` +
        'round trips. Use `getMany`, or start the loads together under `Promise.all`.',
      { aggregate: model.name },
    );
    // The same code does the same on every request, and once in the log is enough.
    const place = `${context.name}\0${model.name}`;
    if (this.reported.has(place)) return context.timeline?.warning(warning);
    if (this.reported.size === MAX_REMEMBERED) this.reported.clear();
    this.reported.add(place);
    context.warn(warning);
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
}

function titleOf({ name, kind }: Watched): string {
  return name ?? (kind === 'write' ? 'A unit' : 'A read scope');
}
