import type { FactoryProvider, ModuleMetadata } from '@nestjs/common';
import type { Ambit, AmbitOptions, ReadOptions, RunOptions } from 'ambit-uow';
import type { Policy } from '../behaviours/authorization.js';

type Defaults<Options> = Omit<Options, 'signal' | 'name'> & { readonly authorize?: Policy };

/** What the module does with the buses and with HTTP. */
export interface ModuleSettings {
  /** For each command handler, unless its `@Pipeline` says otherwise. */
  readonly commands?: Defaults<RunOptions>;
  /** For each query handler, unless its `@Pipeline` says otherwise. */
  readonly queries?: Defaults<ReadOptions>;
  /** Each HTTP request is a request scope, unless this is `false`. */
  readonly http?: false | { readonly unit?: boolean };
}

/** The options of `createAmbit`, or an `ambit` that stays yours to close. */
export type AmbitModuleOptions = ModuleSettings & (AmbitOptions | { readonly ambit: Ambit });

/** Options that come from other providers, such as a configuration service. */
export interface AmbitModuleAsyncOptions {
  readonly imports?: ModuleMetadata['imports'];
  readonly inject?: FactoryProvider['inject'];
  readonly useFactory: FactoryProvider<AmbitModuleOptions>['useFactory'];
}
