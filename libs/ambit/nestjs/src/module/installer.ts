import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { DiscoveryService, ModuleRef } from '@nestjs/core';
import { CommandBus, EventBus, QueryBus } from '@nestjs/cqrs';
import { bindAmbit } from '@ambit/core/internal';
import { AmbitError, type Ambit } from 'ambit-uow';
import { runCommandsInUnits } from '../buses/commands.js';
import { holdEventsUntilCommit } from '../buses/events.js';
import { runQueriesInReadScopes } from '../buses/queries.js';
import type { BusOptions } from './options.js';
import { AMBIT, MODULE_OPTIONS } from './tokens.js';

/** Ties every provider, controller and bus of one application to its Ambit. */
@Injectable()
export class Installer implements OnModuleInit {
  constructor(
    @Inject(AMBIT) private readonly ambit: Ambit,
    @Inject(MODULE_OPTIONS) private readonly options: BusOptions,
    @Inject(DiscoveryService) private readonly discovery: DiscoveryService,
    @Inject(ModuleRef) private readonly moduleRef: ModuleRef,
  ) {}

  // CqrsModule binds its handlers in onApplicationBootstrap, which follows every onModuleInit.
  onModuleInit(): void {
    const { ambit, options, moduleRef } = this;
    const instances = this.singletons();
    if (instances.some((instance) => instance instanceof Installer && instance !== this)) {
      throw new AmbitError(
        'INVALID_OPTION',
        'AmbitModule.forRoot() is imported more than once. Import it once, and use forFeature() in the other modules.',
      );
    }
    for (const instance of instances) {
      bindAmbit(instance, ambit);
      if (instance instanceof CommandBus) {
        runCommandsInUnits(instance, ambit, moduleRef, options.commands);
      } else if (instance instanceof QueryBus) {
        runQueriesInReadScopes(instance, ambit, options.queries);
      } else if (instance instanceof EventBus) {
        holdEventsUntilCommit(instance, ambit);
      }
    }
  }

  private singletons(): object[] {
    const found = new Set<object>();
    for (const wrapper of [...this.discovery.getProviders(), ...this.discovery.getControllers()]) {
      const instances: unknown[] = wrapper.isTransient
        ? wrapper.getStaticTransientInstances().map((host) => host?.instance)
        : [wrapper.isDependencyTreeStatic() ? wrapper.instance : undefined];
      for (const instance of instances) {
        if (typeof instance === 'object' && instance !== null) found.add(instance);
      }
    }
    return [...found];
  }
}
