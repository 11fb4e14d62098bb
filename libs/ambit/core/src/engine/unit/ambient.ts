import { AsyncLocalStorage } from 'node:async_hooks';
import type { Ambit } from '../../api/ambit.js';
import { processWide } from '../../base/process-wide.js';
import type { Context } from './context.js';
import type { Request } from './request.js';
import type { Scope } from './scope.js';

/** One entry of the stack in `AsyncLocalStorage`. One with no scope hides the outer ones from its Ambit. */
export interface Frame {
  /** `undefined` stands for every Ambit. */
  readonly ambit: Ambit | undefined;
  readonly scope: Scope | undefined;
  readonly outer: Frame | undefined;
  /** The innermost request, of any Ambit. */
  readonly request: Request | undefined;
}

const storage = processWide('scope', () => new AsyncLocalStorage<Frame | undefined>());

export function enter<T>(
  ambit: Ambit | undefined,
  scope: Scope | undefined,
  work: () => T,
  request = storage.getStore()?.request,
): T {
  // Ended frames are dropped, or a unit that starts another from its hooks would grow the stack for ever.
  let outer = storage.getStore();
  while (outer && !outer.scope?.level.open && (outer.ambit === ambit || ambit === undefined)) {
    outer = outer.outer;
  }
  return storage.run({ ambit, scope, outer, request }, work);
}

export function enterRequest<T>(request: Request, work: () => T): T {
  return enter(request.runtime.ambit, undefined, work, request);
}

/** Runs `work` with no scope and no request, for something that outlives its caller. */
export function detached<T>(work: () => T): T {
  return storage.getStore() ? storage.run(undefined, work) : work();
}

/** The innermost request of one Ambit, or of any. It may have ended. */
export function ambientRequest(ambit?: Ambit): Request | undefined {
  let request = storage.getStore()?.request;
  while (request && ambit && request.runtime.ambit !== ambit) request = request.outer;
  return request;
}

/** Runs `work` as if no scope were open. It stays in its request. */
export function outsideScope<T>(work: () => T): T {
  return enter(undefined, undefined, work);
}

/** The innermost scope of one Ambit, or of any. */
export function ambientScope(ambit?: Ambit): Scope | undefined {
  for (let frame = storage.getStore(); frame; frame = frame.outer) {
    if (!ambit || !frame.ambit || frame.ambit === ambit) return frame.scope;
  }
  return undefined;
}

/** Every scope around the caller that is still open, hidden or not, innermost first. */
export function enclosingScopes(): Scope[] {
  const scopes: Scope[] = [];
  for (let frame = storage.getStore(); frame; frame = frame.outer) {
    if (frame.scope?.level.open) scopes.push(frame.scope);
  }
  return scopes;
}

/** The scope that a call through a context's own handle belongs to. */
export function scopeWithin(context: Context): Scope {
  for (let frame = storage.getStore(); frame; frame = frame.outer) {
    if (frame.scope?.context === context) return frame.scope;
  }
  return context.root;
}

/** Whether the caller descends from a hook of a unit of this Ambit. */
export function inHook(ambit: Ambit): boolean {
  const frame = storage.getStore();
  return frame !== undefined && !frame.scope && (frame.ambit ?? ambit) === ambit;
}
