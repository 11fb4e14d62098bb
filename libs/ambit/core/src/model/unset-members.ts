import { types } from 'node:util';
import type { EntityModel } from './model.js';

const MISSING_STATE = /undefined|is not a function|is not iterable|private/;

/** Adds the likely cause to a `TypeError` from a class whose loaded instances lack some members. */
export function explainUnsetMembers(error: unknown, lacking: readonly EntityModel[]): void {
  if (!types.isNativeError(error) || error.name !== 'TypeError') return;
  const { message, stack = '' } = error;
  if (!MISSING_STATE.test(message) || message.includes('`factories')) return;
  const named = lacking.filter(({ type }) => stack.includes(`at ${type.name}.`));
  // The frame of a getter does not name its class.
  const [, accessor = ''] = /\bat [gs]et (\S+)/.exec(stack) ?? [];
  const suspect = named[0] ?? lacking.find(({ type }) => accessor in type.prototype);
  if (!suspect) return;
  const { name, unsetMembers } = suspect;
  const hint = `A loaded ${name} lacks ${unsetMembers.join(', ')}, since its constructor does not run. Pass \`factories: [[${name}, () => new ${name}(…)]]\`.`;
  Reflect.set(error, 'message', `${message}. ${hint}`);
  Reflect.set(
    error,
    'stack',
    stack.replace(message, () => error.message),
  );
}
