import { unitOfWorkStubs } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';

/**
 * Lets a method that has `@UnitOfWork()` run as a plain method when no Ambit is open, so that its
 * class can be tested with mocks. Gives the function that undoes this.
 *
 * @example
 * ```ts
 * afterAll(stubUnitOfWork());
 * ```
 */
export function stubUnitOfWork(): () => void {
  if (process.env['NODE_ENV'] === 'production') {
    throw new AmbitError(
      'INVALID_OPTION',
      '`stubUnitOfWork` is for tests, and NODE_ENV is production. Call `createAmbit` instead.',
    );
  }
  const restore = (): void => void unitOfWorkStubs.delete(restore);
  unitOfWorkStubs.add(restore);
  return restore;
}
