import type { AmbitOptions } from '../../api/ambit.js';
import { checkOneOf } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import type { Warn } from '../../base/report.js';
import type { UnloadedRead } from '../../track/stubs.js';

/** What to do when code reads a property that a reference has not loaded. */
export function unloadedRead(policy: AmbitOptions['unloaded'], warn: Warn): UnloadedRead {
  checkOneOf('unloaded', policy, ['warn', 'throw']);
  const reported = new Set<string>();
  return ({ name: aggregate }, property) => {
    const name = `${aggregate}.${property}`;
    if (reported.has(name)) return;
    const error = new AmbitError(
      'NOT_LOADED',
      `${name} was read on a reference, which holds only its key. Load the ${aggregate} with ` +
        '`include` or `uow.load`, or make the relation `eager`.',
      { aggregate },
    );
    if (policy === 'throw') throw error;
    reported.add(name);
    warn(error);
  };
}
