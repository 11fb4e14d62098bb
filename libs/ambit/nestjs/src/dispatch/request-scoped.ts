import { ContextIdFactory, type ContextId, type ModuleRef } from '@nestjs/core';
// Version 10 has no AsyncContext, and a named import of it would not load.
import * as cqrs from '@nestjs/cqrs';
import { bindAmbit } from '@ambit/core/internal';
import type { Ambit } from 'ambit-uow';
import type { Provider } from '../container/providers.js';

export interface Host {
  readonly ambit: Ambit;
  readonly moduleRef: ModuleRef;
}

/** The contexts whose providers have been released. A message that is sent again still has one. */
const released = new WeakSet<cqrs.AsyncContext>();

/** Creates a request-scoped handler for each attempt at one message, and disposes of them. */
export class ScopedHandlers {
  private readonly context: cqrs.AsyncContext;
  private readonly owned: ContextId[] = [];
  private readonly borrowed: boolean;
  private attempts = 0;

  constructor(
    private readonly host: Host,
    private readonly provider: Provider,
    message: object,
    given: cqrs.AsyncContext | undefined,
  ) {
    const inherited = given ?? cqrs.AsyncContext.of(message);
    this.context = inherited ?? new cqrs.AsyncContext();
    this.borrowed = inherited !== undefined && !released.delete(inherited);
    if (!cqrs.AsyncContext.isAttached(message) && Object.isExtensible(message)) {
      this.context.attachTo(message);
    }
  }

  async handler<Handler extends object>(): Promise<Handler> {
    const { context, host } = this;
    let { id } = context;
    // Nest caches by id, and the providers of a failed attempt may hold its aggregates.
    if (this.attempts++ > 0 || !this.borrowed) this.owned.push((id = ContextIdFactory.create()));
    if (!this.borrowed) Object.assign(context, { id });
    host.moduleRef.registerRequestByContextId(context, id);
    const handler = await host.moduleRef.resolve<Handler>(this.provider.token, id, {
      strict: false,
    });
    bindAmbit(handler, host.ambit);
    return handler;
  }

  /** Disposes of the instances that only this message used, dependents first. */
  async release(report: (error: unknown) => void): Promise<void> {
    if (!this.borrowed) {
      released.add(this.context);
      // An event that carries this context must not resolve to the disposed instances.
      Object.assign(this.context, { id: ContextIdFactory.create() });
    }
    for (const id of this.owned) {
      for (const instance of [...instancesOf(this.provider, id)].reverse()) {
        await dispose(instance).catch(report);
      }
    }
  }
}

/** The request-scoped instances behind a provider in one context, dependencies first. */
function instancesOf(
  provider: Provider,
  id: ContextId,
  inquirer?: Provider,
  found = new Set<object>(),
  visited = new Set<Provider>(),
): Set<object> {
  if (provider.isDependencyTreeStatic() || (visited.has(provider) && !provider.isTransient))
    return found;
  visited.add(provider);
  const dependencies = [
    ...(provider.getCtorMetadata() ?? []),
    ...(provider.getPropertiesMetadata() ?? []).map(({ wrapper }) => wrapper),
  ];
  for (const dependency of dependencies) {
    if (dependency) instancesOf(dependency, id, provider, found, visited);
  }
  const { instance, isResolved } = provider.getInstanceByContextId(id, inquirer?.id);
  // An alias or a factory may give a singleton, which is not this message's to dispose of.
  if (isResolved && !provider.inject && typeof instance === 'object' && instance !== null) {
    found.add(instance);
  }
  return found;
}

async function dispose(instance: Partial<AsyncDisposable & Disposable>): Promise<void> {
  await (instance[Symbol.asyncDispose] ?? instance[Symbol.dispose])?.call(instance);
}
