import { ASYNC_DISPOSE, runtimeOf, type Store } from '@ambit/core/internal';
import { driverOf, type Driver } from '@ambit/typeorm/internal';
import { AmbitError, type Ambit } from 'ambit-uow';
import { SandboxLender } from './sandbox-lender.js';

/** While it is open, nothing that an Ambit commits is kept or seen by anyone else. */
export interface Sandbox extends AsyncDisposable {
  /** Undoes every commit since it was opened. A second call does nothing. */
  rollback(): Promise<void>;
}

const sandboxed = new WeakSet<Ambit>();

/**
 * Runs all of an Ambit's scopes, from now on, in one PostgreSQL transaction that is rolled back.
 *
 * @example
 * ```ts
 * let box: Sandbox;
 * beforeEach(async () => void (box = await sandbox(ambit)));
 * afterEach(() => box.rollback());
 * ```
 */
export async function sandbox(ambit: Ambit): Promise<Sandbox> {
  const { registry, plugins } = runtimeOf(ambit);
  const drivers = registry.stores.map(sandboxable);
  if (sandboxed.has(ambit))
    throw refusal('This Ambit is in a sandbox already. Roll that one back first.');
  sandboxed.add(ambit);

  const lenders = new Map<Driver, SandboxLender>();
  const undo = async (): Promise<void> => {
    for (const [{ backend }, lender] of lenders) {
      await lender.rollback();
      Object.assign(backend, { lender: lender.own });
      backend.schema.forget();
    }
    for (const plugin of plugins) plugin.forget?.();
    sandboxed.delete(ambit);
  };
  let undone: Promise<void> | undefined;
  const rollback = (): Promise<void> => (undone ??= undo());
  try {
    for (const driver of drivers) {
      const lender = await SandboxLender.open(driver.backend.lender);
      lenders.set(driver, lender);
      Object.assign(driver.backend, { lender });
    }
  } catch (error) {
    await rollback();
    throw error;
  }
  return { rollback, [ASYNC_DISPOSE]: rollback } as unknown as Sandbox;
}

function sandboxable(store: Store): Driver {
  const driver = driverOf(store);
  if (!driver)
    throw refusal('A sandbox needs PostgreSQL. With `memory`, create an Ambit for each test.');
  if (driver.perTenant) throw refusal('A sandbox cannot hold a database for each tenant.');
  return driver;
}

function refusal(message: string): AmbitError {
  return new AmbitError('INVALID_OPTION', message);
}
