import { AmbitError } from './ambit-error.js';
import { messageOf } from './report.js';

export function noScope(action: string): AmbitError {
  return new AmbitError(
    'NO_SCOPE',
    `Cannot ${action}: no unit of work is open here. Call it inside \`ambit.run\`, or inside ` +
      '`ambit.read` if it only reads.',
  );
}

export function scopeEnded(): AmbitError {
  return new AmbitError(
    'SCOPE_ENDED',
    'A call reached a scope after it ended. Await the call inside `ambit.run`, or give background ' +
      "work a unit of its own with `propagation: 'requires-new'`.",
  );
}

export function readOnly(action: string): AmbitError {
  return new AmbitError(
    'READ_ONLY',
    `Cannot ${action} in a read scope. Do it inside \`ambit.run\`.`,
  );
}

export function rollbackOnly(cause: unknown): AmbitError {
  return new AmbitError(
    'ROLLBACK_ONLY',
    'The unit can only roll back, since a part of it failed and the error was caught. To recover ' +
      `from a failure, run that part with \`propagation: 'nested'\`. The failure: ${messageOf(cause)}`,
    { cause },
  );
}

export function savepointOpen(): AmbitError {
  return new AmbitError(
    'SCOPE_BUSY',
    'A nested scope is open, and its rollback would undo this call too. Await the nested scope first.',
  );
}

export function innerScopeRunning(): AmbitError {
  return new AmbitError(
    'SCOPE_BUSY',
    'A scope ended while one that had joined it was still running, so its work was rolled back. ' +
      "Await the inner `ambit.run`, or give it `propagation: 'requires-new'`.",
  );
}
