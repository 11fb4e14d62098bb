import { scopeEnded } from '../../base/scope-errors.js';
import { definitionOf, Resources, type AnyResource } from '../resources/resources.js';
import type { Context } from './context.js';

/** Finds each resource that a unit or a read scope uses: among its own, or its request's. */
export class ContextResources {
  private own: Resources | undefined;

  constructor(private readonly context: Context) {}

  use(resource: AnyResource, key: unknown): unknown {
    const { request } = this.context;
    const own = this.open();
    const shared =
      request?.isOpen &&
      !own.has(resource, key) &&
      (definitionOf(resource).lifetime !== 'unit' || request.has(resource, key));
    return (shared ? request : own).use(resource, key);
  }

  provide(resource: AnyResource, instance: unknown): void {
    this.open().provide(resource, instance);
  }

  dispose(throwFirst: boolean): Promise<void> | undefined {
    const { own, context } = this;
    return own && context.outside(() => own.dispose(throwFirst, context.interrupt));
  }

  private open(): Resources {
    const { root, handle, runtime } = this.context;
    if (!root.level.open) throw scopeEnded();
    return (this.own ??= new Resources(handle, runtime.warn));
  }
}
