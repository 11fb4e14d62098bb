import { currentUnit, outsideScope, type Runtime, type SqlStatement } from '@ambit/core/internal';
import { finishCommitted, ownSql } from '@ambit/typeorm/internal';
import { AmbitError, type Ambit, type RunOptions, type Unit } from 'ambit-uow';
import type { Claim, KeyRow } from './claim.js';

type Work = (uow: Unit) => unknown;

/** A result to store with the commit, once its aggregates have their generated values. */
export interface PendingResult {
  readonly claim: Claim;
  readonly result: unknown;
}

export const PENDING_RESULTS = Symbol('pending results');

/** Runs `work` in a writing scope, so that it takes effect only if the key is free. */
export async function runOnce(
  runtime: Runtime,
  claim: Claim,
  work: Work,
  options: RunOptions | undefined,
): Promise<unknown> {
  const { ambit } = runtime;
  const outer = currentUnit(ambit);
  if (
    outer &&
    [undefined, 'required', 'nested', 'supports', 'mandatory'].includes(options?.propagation)
  ) {
    return ambit.run((uow) => joined(runtime, claim, uow, work), options);
  }
  try {
    return await ambit.run((uow) => outermost(ambit, claim, uow, work), options);
  } catch (error) {
    // The duplicate may have failed on its key, or earlier, on what the original had changed.
    const [stored] = await lookUp(runtime, claim).catch(() => []);
    if (stored) return answerDuplicate(runtime, claim, stored);
    throw error;
  }
}

async function outermost(ambit: Ambit, claim: Claim, uow: Unit, work: Work): Promise<unknown> {
  const unit = currentUnit(ambit);
  if (!unit) {
    const message = 'An idempotency key commits with a unit, and this `propagation` opens none.';
    throw new AmbitError('INVALID_OPTION', message);
  }
  const result = await work(uow);
  unit.journals.of<PendingResult>(PENDING_RESULTS).push({ claim, result });
  return result;
}

/** A duplicate must not abort a unit that it only joined, so it takes the key before it runs. */
async function joined(runtime: Runtime, claim: Claim, uow: Unit, work: Work): Promise<unknown> {
  for (;;) {
    await rowsOf(uow, claim.dropExpired);
    if ((await rowsOf(uow, claim.reserve)).length > 0) break;
    const [stored] = await rowsOf(uow, claim.lookUp);
    if (stored) return answerDuplicate(runtime, claim, stored);
  }
  const result = await work(uow);
  await uow.flush();
  await rowsOf(uow, claim.complete(result));
  return result;
}

async function lookUp(runtime: Runtime, claim: Claim): Promise<KeyRow[]> {
  const { ambit, registry } = runtime;
  // Where the keys are not in the home database, the original's may only be prepared.
  await finishCommitted(runtime, [registry.nameOf(registry.storeNamed(undefined))]);
  return outsideScope(() => ambit.read((uow) => rowsOf(uow, claim.lookUp)));
}

/** In a two-phase commit, the key can be visible ahead of what the original wrote elsewhere. */
async function answerDuplicate(runtime: Runtime, claim: Claim, stored: KeyRow): Promise<unknown> {
  await finishCommitted(runtime);
  return claim.answer(stored);
}

function rowsOf(uow: Unit, { text, values }: SqlStatement): Promise<KeyRow[]> {
  return uow.sql<KeyRow>(ownSql(text), values);
}
