import { currentUnit, outsideScope, type SqlStatement } from '@ambit/core/internal';
import { AmbitError, type Ambit, type RunOptions, type Unit } from 'ambit-uow';
import type { Claim, KeyRow } from './claim.js';

type Work = (uow: Unit) => unknown;

/** Runs `work` in a writing scope, so that it takes effect only if the key is free. */
export async function runOnce(
  ambit: Ambit,
  claim: Claim,
  work: Work,
  options: RunOptions | undefined,
): Promise<unknown> {
  const outer = currentUnit(ambit);
  if (
    outer &&
    [undefined, 'required', 'nested', 'supports', 'mandatory'].includes(options?.propagation)
  ) {
    return ambit.run((uow) => joined(claim, uow, work), options);
  }
  try {
    return await ambit.run((uow) => outermost(ambit, claim, uow, work), options);
  } catch (error) {
    // The duplicate may have failed on its key, or earlier, on what the original had changed.
    const [stored] = await outsideScope(() => ambit.read((uow) => rowsOf(uow, claim.lookUp))).catch(
      () => [],
    );
    if (stored) return claim.answer(stored);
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
  unit.addStatement(claim.dropExpired, 'first');
  unit.addStatement(claim.insert(result), 'first');
  return result;
}

/** A duplicate must not abort a unit that it only joined, so it takes the key before it runs. */
async function joined(claim: Claim, uow: Unit, work: Work): Promise<unknown> {
  for (;;) {
    await rowsOf(uow, claim.dropExpired);
    if ((await rowsOf(uow, claim.reserve)).length > 0) break;
    const [stored] = await rowsOf(uow, claim.lookUp);
    if (stored) return claim.answer(stored);
  }
  const result = await work(uow);
  await rowsOf(uow, claim.complete(result));
  return result;
}

function rowsOf(uow: Unit, { text, values }: SqlStatement): Promise<KeyRow[]> {
  return uow.sql<KeyRow>(text, values);
}
