import { Module, type DynamicModule, type ModuleMetadata } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { CommandScheduler } from '../durable/command-scheduler.js';
import { HttpHostModule } from '../http/http-host.module.js';
import { bindingProviders, type Binding, type CheckedBindings } from '../repositories/binding.js';
import { AmbitOwner } from '../config/ambit-owner.js';
import { Installer } from './installer.js';
import type { AmbitModuleAsyncOptions, AmbitModuleOptions } from '../config/options.js';
import { AMBIT, MODULE_OPTIONS } from '../container/tokens.js';

/** Runs each `@nestjs/cqrs` command in one unit of work, and each query in a read scope. */
@Module({})
export class AmbitModule {
  /**
   * Import once, anywhere in the application.
   *
   * @example
   * ```ts
   * AmbitModule.forRoot({
   *   databases: { main: postgres({ url, entities }) },
   *   commands: { retry: 5 },
   * });
   * ```
   */
  static forRoot(options: AmbitModuleOptions): DynamicModule {
    return AmbitModule.forRootAsync({ useFactory: () => options });
  }

  /**
   * As `forRoot`, with options that a factory gives.
   *
   * @example
   * ```ts
   * AmbitModule.forRootAsync({
   *   inject: [Config],
   *   useFactory: ({ url }: Config) => ({ databases: { main: postgres({ url, entities }) } }),
   * });
   * ```
   */
  static forRootAsync({ imports, inject, useFactory }: AmbitModuleAsyncOptions): DynamicModule {
    return {
      module: AmbitModule,
      global: true,
      imports: [DiscoveryModule, HttpHostModule, ...(imports ?? [])],
      providers: [
        { provide: MODULE_OPTIONS, useFactory, inject: inject ?? [] },
        { provide: AmbitOwner, useFactory: AmbitOwner.create, inject: [MODULE_OPTIONS] },
        { provide: AMBIT, useFactory: (owner: AmbitOwner) => owner.ambit, inject: [AmbitOwner] },
        Installer,
        CommandScheduler,
      ],
      exports: [AMBIT, MODULE_OPTIONS, AmbitOwner, CommandScheduler],
    };
  }

  /**
   * Binds each port to the generic repository of an aggregate, or to an adapter class.
   *
   * @example
   * ```ts
   * AmbitModule.forFeature([{ provide: Orders, aggregate: Order }]);
   * ```
   */
  static forFeature<const Bindings extends readonly Binding[]>(
    bindings: Bindings & CheckedBindings<Bindings>,
    { imports = [] }: Pick<ModuleMetadata, 'imports'> = {},
  ): DynamicModule {
    const all: readonly Binding[] = bindings;
    return {
      module: AmbitModule,
      imports,
      providers: all.flatMap(bindingProviders),
      exports: all.map((binding) => binding.provide),
    };
  }
}
