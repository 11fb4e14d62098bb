import { Inject } from '@nestjs/common';

/** The injection token of the application's `Ambit`. */
export const AMBIT = Symbol.for('ambit.nestjs.ambit');

export const MODULE_OPTIONS = Symbol.for('ambit.nestjs.options');

/**
 * Injects the application's `Ambit`.
 *
 * @example
 * ```ts
 * class Reports {
 *   constructor(@InjectAmbit() private readonly ambit: Ambit) {}
 * }
 * ```
 */
export function InjectAmbit(): PropertyDecorator & ParameterDecorator {
  return Inject(AMBIT);
}
