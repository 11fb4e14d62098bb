import type { FactoryProvider, ModuleMetadata } from '@nestjs/common';
import type { Ambit, AmbitOptions, ReadOptions, RunOptions } from 'ambit-uow';

/** The scopes that the buses open. */
export interface BusOptions {
  /** For each command that starts a unit. `@UnitOfWork()` on a handler's `execute` replaces them. */
  readonly commands?: Omit<RunOptions, 'propagation' | 'signal'>;
  /** For each query that is sent from outside any scope. */
  readonly queries?: Omit<ReadOptions, 'signal'>;
}

/** The options of `createAmbit`, or an `ambit` that stays yours to close. */
export type AmbitModuleOptions = BusOptions & (AmbitOptions | { readonly ambit: Ambit });

/** Options that come from other providers, such as a configuration service. */
export interface AmbitModuleAsyncOptions {
  readonly imports?: ModuleMetadata['imports'];
  readonly inject?: FactoryProvider['inject'];
  readonly useFactory: FactoryProvider<AmbitModuleOptions>['useFactory'];
}
