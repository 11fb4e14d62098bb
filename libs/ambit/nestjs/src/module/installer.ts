import {
  Inject,
  Injectable,
  type OnApplicationShutdown,
  type OnModuleInit,
  type Type,
} from '@nestjs/common';
import { DiscoveryService, ModuleRef } from '@nestjs/core';
import * as cqrs from '@nestjs/cqrs';
import { CommandBus, EventBus, QueryBus } from '@nestjs/cqrs';
import { bindAmbit } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { checkSchedules, registerDurable } from './register-durable.js';
import { connectEvents } from '../events/connect-events.js';
import type { BusHandler } from '../dispatch/assemble.js';
import type { Call } from '../behaviours/behaviour.js';
import { CustomBehaviours } from '../behaviours/custom-behaviours.js';
import { refuseStrayPipeline } from '../pipeline/pipeline-options.js';
import { PipelineBuilder } from '../pipeline/pipeline-builder.js';
import { routeBus } from '../pipeline/route-bus.js';
import { AmbitOwner } from '../config/ambit-owner.js';
import type { ModuleSettings } from '../config/options.js';
import {
  distinct,
  HANDLES,
  metadataOf,
  singletonsOf,
  type Provider,
} from '../container/providers.js';
import { MODULE_OPTIONS } from '../container/tokens.js';

/** Connects every provider, controller and bus of one application to its Ambit. */
@Injectable()
export class Installer implements OnModuleInit, OnApplicationShutdown {
  private unsubscribe: (() => void)[] = [];

  constructor(
    @Inject(AmbitOwner) private readonly owner: AmbitOwner,
    @Inject(MODULE_OPTIONS) private readonly settings: ModuleSettings,
    @Inject(DiscoveryService) private readonly discovery: DiscoveryService,
    @Inject(ModuleRef) private readonly moduleRef: ModuleRef,
  ) {}

  // CqrsModule binds its handlers in onApplicationBootstrap, which follows every onModuleInit.
  async onModuleInit(): Promise<void> {
    const providers = this.discovery.getProviders();
    const instances = singletonsOf([...providers, ...this.discovery.getControllers()]);
    try {
      this.install(providers, instances);
      await checkSchedules(this.owner.ambit, providers);
    } catch (error) {
      // Nest runs no shutdown hook for an application that failed to start.
      await Promise.all(all(instances, AmbitOwner).map((owner) => owner.release()));
      throw error;
    }
  }

  // The earlier hooks run while the HTTP server still has requests in flight. The Ambit goes
  // first, since the units that it waits for still need their handlers.
  async onApplicationShutdown(): Promise<void> {
    await this.owner.release();
    for (const unsubscribe of this.unsubscribe) unsubscribe();
  }

  private install(providers: readonly Provider[], instances: readonly object[]): void {
    if (all(instances, Installer).length > 1) {
      throw new AmbitError(
        'INVALID_OPTION',
        'AmbitModule.forRoot() is imported more than once. Import it once, and use forFeature() in the other modules.',
      );
    }
    const host = { ambit: this.owner.ambit, moduleRef: this.moduleRef };
    for (const instance of instances) bindAmbit(instance, host.ambit);
    const pipelines = new PipelineBuilder(host, new CustomBehaviours(providers), this.settings);
    const commandBuses = all(instances, CommandBus);
    routeBuses('command', commandBuses, providers, pipelines);
    routeBuses('query', all(instances, QueryBus), providers, pipelines);
    const handlers = distinct(providers);
    handlers.forEach(refuseStrayPipeline);
    for (const provider of handlers) registerDurable(host, provider, pipelines, commandBuses[0]);
    // @nestjs/cqrs 10.0 has no such bus.
    const [unhandled] = cqrs.UnhandledExceptionBus
      ? all(instances, cqrs.UnhandledExceptionBus)
      : [];
    this.unsubscribe = connectEvents(host, handlers, all(instances, EventBus), unhandled);
  }
}

/** A bare `CqrsModule` beside `forRoot()` makes second buses. Those of `forRoot` have options. */
function all<T extends object>(instances: readonly object[], type: { prototype: T }): T[] {
  const configured = (one: object): number => Number(Reflect.get(one, 'options') !== undefined);
  return instances
    .filter((one): one is T => one instanceof (type as Type))
    .sort((a, b) => configured(b) - configured(a));
}

function routeBuses(
  kind: Call['kind'],
  buses: readonly (CommandBus | QueryBus)[],
  providers: readonly Provider[],
  pipelines: PipelineBuilder,
): void {
  // Built now, so that a wrong option stops the start while the Ambit can still be closed.
  const built = new Map<Provider, BusHandler>();
  for (const provider of providers) {
    if (metadataOf(provider, HANDLES[kind])) built.set(provider, pipelines.of(kind, provider));
  }
  for (const bus of buses)
    routeBus(bus, providers, (provider) => built.get(provider) ?? pipelines.of(kind, provider));
}
