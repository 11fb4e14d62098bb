import type { Isolation } from '../../api/options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { enclosingScopes } from '../unit/ambient.js';
import type { GroupMember } from '../unit/group-hooks.js';
import type { Runtime } from '../unit/runtime.js';

/** The first attempt of an operation that asks for `group`, unless it can only run alone. */
export function firstMember(
  runtime: Runtime,
  retries: number,
  isolation: Isolation,
): GroupMember | undefined {
  // An enclosing unit may hold the very locks that the whole group would wait for.
  if (enclosingScopes().some(({ context }) => context.kind === 'write')) return undefined;
  if (retries > 0 && isolation === 'read-committed') return runtime.groups?.member(undefined);
  const message =
    retries > 0
      ? `\`group\` has no effect at ${isolation} isolation. Drop one of the two options.`
      : '`group` has no effect without `retry`, since a group may have to run the work again. Set both.';
  runtime.warn(new AmbitError('OPTION_IGNORED', message));
  return undefined;
}
