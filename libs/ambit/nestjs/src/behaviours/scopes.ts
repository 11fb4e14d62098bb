import { currentScopeState, followUp, outsideScope } from '@ambit/core/internal';
import type { Ambit, ReadOptions, RunOptions } from 'ambit-uow';
import type { Step } from '../pipeline/step.js';
import type { IdempotencyPort } from '../module/plugins.js';

/** The options for a scope that a message starts, and for one that it joins. */
export interface Choice<Options> {
  readonly starting: Options;
  readonly joining: Options;
}

export interface Keyed {
  readonly idempotency: IdempotencyPort;
  keyOf(command: object): string | undefined;
}

/** The defaults are for the outermost scope, and only that can retry or set a lock time-out. */
export function unitOptions(defaults: RunOptions, own: RunOptions): Choice<RunOptions> {
  const starting = { ...defaults, ...own };
  const { propagation = 'required' } = starting;
  const { isolation, timeout, name } = own;
  if (propagation === 'requires-new') return { starting, joining: starting };
  const joining = { propagation, isolation, timeout, name };
  if (propagation === 'required' || propagation === 'nested') return { starting, joining };
  return { starting: { ...joining, timeout: starting.timeout }, joining };
}

/** Idempotency, retry and the unit. They are one step, since the key commits with the unit. */
export function unit(ambit: Ambit, name: string, options: Choice<RunOptions>, keyed?: Keyed): Step {
  return (next) => (command, lease) => {
    const work = (): Promise<unknown> => next(command, lease);
    const chosen = currentScopeState(ambit) === 'none' ? options.starting : options.joining;
    const key = keyed?.keyOf(command);
    if (!keyed || key === undefined) return ambit.run(work, chosen);
    return keyed.idempotency.run({ key, payload: [name, { ...command }] }, work, chosen);
  };
}

export function readScope(ambit: Ambit, options: Choice<ReadOptions>): Step {
  return (next) => (query, lease) =>
    ambit.read(
      () => next(query, lease),
      currentScopeState(ambit) === 'none' ? options.starting : options.joining,
    );
}

/**
 * A timer, or the rest of a handler that timed out, still has its scope after that has ended.
 * @param independent Whether the handler never joins its sender's unit, and so ignores its fate.
 */
export function leavingEndedScope(ambit: Ambit, independent: boolean): Step {
  return (next) => (message, lease) => {
    if (currentScopeState(ambit) !== 'ended') return next(message, lease);
    const send = (): Promise<unknown> => next(message, lease);
    return independent
      ? outsideScope(send)
      : followUp(ambit, send, (error) => Promise.reject(error));
  };
}
