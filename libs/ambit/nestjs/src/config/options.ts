import type { IncomingHttpHeaders } from 'node:http';
import type { FactoryProvider, ModuleMetadata } from '@nestjs/common';
import type { Ambit, AmbitOptions, HostOptions, ReadOptions, RunOptions } from 'ambit-uow';
import type { Policy } from '../behaviours/authorization.js';

/** What Express's and Fastify's requests share. Annotate the parameter to get either in full. */
interface HttpRequest {
  readonly headers: IncomingHttpHeaders;
}

type Defaults<Options> = Omit<Options, 'signal' | 'name'> & { readonly authorize?: Policy };

/** What the module does with the buses and with HTTP. */
export interface ModuleSettings {
  /** For each command handler, unless its `@Pipeline` says otherwise. */
  readonly commands?: Defaults<RunOptions>;
  /** For each query handler, unless its `@Pipeline` says otherwise. */
  readonly queries?: Defaults<ReadOptions>;
  /** Each HTTP request is a request scope, unless this is `false`. */
  readonly http?: false | HostOptions<HttpRequest>;
}

/** The options of `createAmbit`, or an `ambit` that stays yours to close. */
export type AmbitModuleOptions = ModuleSettings & (AmbitOptions | { readonly ambit: Ambit });

/** Options that come from other providers, such as a configuration service. */
export interface AmbitModuleAsyncOptions {
  readonly imports?: ModuleMetadata['imports'];
  readonly inject?: FactoryProvider['inject'];
  readonly useFactory: FactoryProvider<AmbitModuleOptions>['useFactory'];
}
