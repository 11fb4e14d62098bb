import type { RequestScope, User } from '../../api/request.js';
import { invalidOption } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { Interrupt } from '../../base/interrupt.js';
import { definitionOf, nameOf, Resources, type AnyResource } from '../resources/resources.js';
import { ambientRequest } from './ambient.js';
import type { Runtime } from './runtime.js';

/** The state of one `ambit.request`. Its tenant and user outlive it, for work that it began. */
export class Request implements RequestScope {
  /** The innermost request of another Ambit that it is inside. */
  readonly outer: Request | undefined;
  readonly interrupt = new Interrupt();
  isOpen = true;
  #tenant: string | undefined;
  #user: User | undefined;
  #resources: Resources | undefined;
  #units = 0;
  #onIdle: (() => void) | undefined;

  constructor(readonly runtime: Runtime) {
    let outer = ambientRequest();
    while (outer && (outer.runtime === runtime || !outer.isOpen)) outer = outer.outer;
    this.outer = outer;
  }

  get tenant(): string | undefined {
    return this.#tenant;
  }

  set tenant(tenant: string | undefined) {
    if (tenant === this.#tenant) return;
    if (this.#tenant !== undefined) throw setTwice('tenant');
    if (typeof tenant !== 'string' || tenant === '' || tenant.includes('\0'))
      throw invalidOption('tenant', tenant, 'a string that is not empty and has no NUL');
    this.#tenant = tenant;
  }

  get user(): User | undefined {
    return this.#user;
  }

  set user(user: User | undefined) {
    if (user === this.#user) return;
    if (this.#user !== undefined) throw setTwice('user');
    if (typeof user?.id !== 'string') throw invalidOption('user.id', user?.id, 'a string');
    // A string has `includes` too, and would match a part of a role's name.
    if (user.roles !== undefined && !Array.isArray(user.roles))
      throw invalidOption('user.roles', user.roles, 'an array');
    this.#user = user;
  }

  use<T>(resource: AnyResource, key?: unknown): T {
    const definition = definitionOf(resource);
    if (definition.lifetime === 'unit' && !this.has(resource, key)) {
      throw new AmbitError(
        'NO_SCOPE',
        `The ${nameOf(definition)} lives as long as a unit, so a request cannot hold it. Use it ` +
          'inside `ambit.run`, and not from a resource that lives as long as the request.',
      );
    }
    return this.resources.use(resource, key) as T;
  }

  provide(resource: AnyResource, instance: unknown): void {
    this.resources.provide(resource, instance);
  }

  has(resource: AnyResource, key: unknown): boolean {
    return this.#resources?.has(resource, key) ?? false;
  }

  /** Keeps the request open while a unit runs, and passes an abort on to it. Gives the function that ends that. */
  hold(interrupt: Interrupt): () => void {
    const { error } = this.interrupt;
    if (error) interrupt.fail(error);
    const stop = this.interrupt.listen((reason) => interrupt.fail(reason));
    this.#units++;
    return () => {
      stop();
      if (--this.#units === 0) this.#onIdle?.();
    };
  }

  async end(succeeded: boolean): Promise<void> {
    while (this.#units > 0) await new Promise<void>((resolve) => (this.#onIdle = resolve));
    if (!this.isOpen) return;
    this.isOpen = false;
    await this.#resources?.dispose(succeeded, this.interrupt);
  }

  private get resources(): Resources {
    if (this.isOpen) return (this.#resources ??= new Resources(this, this.runtime.warn));
    throw new AmbitError(
      'SCOPE_ENDED',
      'A resource was asked of a request that has ended. Await the call inside the request, or ' +
        'give background work an `ambit.request` of its own.',
    );
  }
}

function setTwice(name: string): AmbitError {
  return new AmbitError(
    'SCOPE_MISMATCH',
    `This request already has a ${name}. To act for another, open a new \`ambit.request\`.`,
  );
}
