import { ASYNC_DISPOSE } from '../../base/async-dispose.js';

const DISPOSE: symbol = Symbol.dispose ?? Symbol.for('nodejs.dispose');

/** Calls an instance's own disposer, if it has one. */
export function disposeOf(instance: unknown): unknown {
  const disposable = instance as Record<symbol, (() => unknown) | undefined> | null | undefined;
  return (disposable?.[ASYNC_DISPOSE] ?? disposable?.[DISPOSE])?.call(instance);
}
