import type { Resource, ResourceDefinition, ResourceScope } from '../../api/resource.js';
import { checkOneOf, invalidOption } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import type { Interrupt } from '../../base/interrupt.js';
import { messageOf, type Warn } from '../../base/report.js';
import { disposeOf } from './dispose.js';
import { guard } from './guard.js';
import { Origin } from './origin.js';

export type AnyResource = Resource<unknown, never>;
type Definition = ResourceDefinition<unknown, unknown>;

const CREATING = Symbol('creating');

export function definitionOf(resource: AnyResource): Definition {
  const definition =
    typeof resource === 'function' ? { name: resource.name, create: resource } : resource;
  if (typeof definition?.create !== 'function') {
    throw invalidOption('resource', resource, 'a function, or an object with `create`');
  }
  checkOneOf('lifetime', (definition as Definition).lifetime, ['request', 'unit']);
  return definition as Definition;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** The instances that one scope has made or been handed. */
export class Resources {
  private readonly instances = new Map<AnyResource, Map<unknown, unknown>>();
  private readonly owned: { name: string; dispose(): unknown }[] = [];
  private readonly creating = new Set<Promise<unknown>>();

  constructor(
    private readonly scope: ResourceScope,
    private readonly warn: Warn,
  ) {}

  has(resource: AnyResource, key: unknown): boolean {
    return this.instances.get(resource)?.has(key) ?? false;
  }

  use(resource: AnyResource, key: unknown): unknown {
    const definition = definitionOf(resource);
    const byKey = this.byKey(resource);
    if (byKey.get(key) === CREATING) {
      const message = `The ${nameOf(definition)} needs itself in order to be created. Break the cycle.`;
      throw new AmbitError('INVALID_OPTION', message);
    }
    if (byKey.has(key)) return byKey.get(key);
    const origin = new Origin(this.use);
    byKey.set(key, CREATING);
    try {
      const made = definition.create(this.scope, key);
      const own = (instance: unknown): unknown => this.own(definition, key, instance, origin);
      const given = isThenable(made)
        ? this.awaiting(made, own, () => byKey.delete(key))
        : own(made);
      byKey.set(key, given);
      return given;
    } catch (error) {
      byKey.delete(key);
      throw error;
    }
  }

  provide(resource: AnyResource, instance: unknown): void {
    const name = nameOf(definitionOf(resource));
    if (this.has(resource, undefined)) {
      const message = `This scope already has the ${name}. Call \`provide\` before the first \`use\`.`;
      throw new AmbitError('SCOPE_MISMATCH', message);
    }
    this.byKey(resource).set(undefined, instance);
  }

  /** Disposes of everything, last made first. Failures are warnings, but the first may be thrown. */
  async dispose(throwFirst: boolean, interrupt: Interrupt): Promise<void> {
    const made = async (): Promise<void> => {
      while (this.creating.size > 0) await Promise.allSettled(this.creating);
    };
    if (this.creating.size > 0) {
      // A scope that is out of time does not wait for a slow `create`, which is tidied up later.
      await interrupt.race(made).catch(() => void made().then(() => this.disposeOwned(false)));
    }
    await this.disposeOwned(throwFirst);
  }

  private async disposeOwned(throwFirst: boolean): Promise<void> {
    let first: { error: unknown } | undefined;
    for (let last = this.owned.pop(); last; last = this.owned.pop()) {
      try {
        await last.dispose();
      } catch (cause) {
        const message = `The ${last.name} could not be disposed of: ${messageOf(cause)}`;
        if (throwFirst && !first) first = { error: cause };
        else this.warn(new AmbitError('DISPOSE_FAILED', message, { cause }));
      }
    }
    this.instances.clear();
    if (first) throw first.error;
  }

  // An instance is owned once it is complete, so it is disposed of before those that it used.
  private own(definition: Definition, key: unknown, instance: unknown, origin: Origin): unknown {
    const name = nameOf(definition);
    let disposed = false;
    this.owned.push({
      name,
      dispose: () => {
        disposed = true;
        return definition.dispose ? definition.dispose(instance, key) : disposeOf(instance);
      },
    });
    return guard(instance, () => {
      if (!disposed) return;
      throw new AmbitError(
        'SCOPE_ENDED',
        `The ${name} was used after its scope ended. Call \`use\` in each scope, or keep ` +
          `\`ambit.handle(resource)\` instead. It was created:\n${origin.describe()}`,
      );
    });
  }

  private awaiting(
    made: PromiseLike<unknown>,
    own: (instance: unknown) => unknown,
    forget: () => void,
  ): Promise<unknown> {
    const given = Promise.resolve(made).then(own);
    this.creating.add(given);
    void given.then(undefined, forget).then(() => this.creating.delete(given));
    return given;
  }

  private byKey(resource: AnyResource): Map<unknown, unknown> {
    let byKey = this.instances.get(resource);
    if (!byKey) this.instances.set(resource, (byKey = new Map()));
    return byKey;
  }
}

export function nameOf({ name }: Definition): string {
  return name ? `resource \`${name}\`` : 'resource';
}
