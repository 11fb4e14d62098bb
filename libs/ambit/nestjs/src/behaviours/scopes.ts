import { currentScopeState, followUp, outsideScope } from '@ambit/core/internal';
import type { Ambit, ReadOptions, RunOptions } from 'ambit-uow';
import type { Middleware } from '../dispatch/middleware.js';
import type { IdempotencyPort } from '../container/plugins.js';

/** The options for a scope that a message starts, and for one that it joins. */
export interface ScopeOptions<Options> {
  readonly starting: Options;
  readonly joining: Options;
}

export interface IdempotencyKeys {
  readonly idempotency: IdempotencyPort;
  keyOf(command: object): string | undefined;
}

/** The defaults are for the outermost scope, and only that can retry or set a lock time-out. */
export function unitOptions(defaults: RunOptions, own: RunOptions): ScopeOptions<RunOptions> {
  const starting = { ...defaults, ...own };
  const { propagation = 'required' } = starting;
  const { isolation, timeout, name } = own;
  if (propagation === 'requires-new') return { starting, joining: starting };
  const joining = { propagation, isolation, timeout, name };
  if (propagation === 'required' || propagation === 'nested') return { starting, joining };
  return { starting: { ...joining, timeout: starting.timeout }, joining };
}

/** Idempotency, retry and the unit. They are one step, since the key commits with the unit. */
export function unit(
  ambit: Ambit,
  name: string,
  options: ScopeOptions<RunOptions>,
  keyed?: IdempotencyKeys,
): Middleware {
  return (next) => (command, scoped) => {
    const work = (): Promise<unknown> => next(command, scoped);
    const chosen = currentScopeState(ambit) === 'none' ? options.starting : options.joining;
    const key = keyed?.keyOf(command);
    if (!keyed || key === undefined) return ambit.run(work, chosen);
    return keyed.idempotency.run({ key, payload: [name, { ...command }] }, work, chosen);
  };
}

export function readScope(ambit: Ambit, options: ScopeOptions<ReadOptions>): Middleware {
  return (next) => (query, scoped) =>
    ambit.read(
      () => next(query, scoped),
      currentScopeState(ambit) === 'none' ? options.starting : options.joining,
    );
}

/**
 * Handles a message that is sent after its scope has ended, as by a timer or a timed-out handler.
 * @param independent Whether the handler never joins its sender's unit, and so runs even after a rollback.
 */
export function leavingEndedScope(ambit: Ambit, independent: boolean): Middleware {
  return (next) => (message, scoped) => {
    if (currentScopeState(ambit) !== 'ended') return next(message, scoped);
    const send = (): Promise<unknown> => next(message, scoped);
    return independent
      ? outsideScope(send)
      : followUp(ambit, send, (error) => Promise.reject(error));
  };
}
