import { queryWarnings } from '@ambit/domain/internal';
import { ambientScope } from './ambient.js';

/** Sends the warnings of specifications, which know no Ambit, to the one whose scope is open. */
export function receiveQueryWarnings(): void {
  queryWarnings.toScope = (code, message) => {
    const context = ambientScope()?.context;
    context?.runtime.alarms.doubtfulQuery(context, code, message);
    return context !== undefined;
  };
}
