import type { Ambit } from '../../api/ambit.js';
import type { RunOptions } from '../../api/options.js';
import { checkRunOptions } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { processWide } from '../../base/process-wide.js';
import { ambientScope } from '../../engine/unit/ambient.js';

export interface UnitOfWorkOptions extends RunOptions {
  /** Which Ambit to use, where a process has several and no container says. */
  readonly ambit?: Ambit | (() => Ambit);
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- `any` lets every method match.
type AsyncMethod = (...args: any[]) => Promise<unknown>;

/** Fits both TypeScript's `experimentalDecorators` and standard decorators. */
export interface UnitOfWorkDecorator {
  <Method extends AsyncMethod>(
    target: object,
    name: string | symbol,
    descriptor: TypedPropertyDescriptor<Method>,
  ): void;
  <Method extends AsyncMethod>(method: Method, context: ClassMethodDecoratorContext): Method;
}

/** Every Ambit that has been created and not closed. */
export const liveAmbits = processWide('live', () => new Set<Ambit>());
/** While it has any member, a decorated method that finds no Ambit runs with no unit. */
export const unitOfWorkStubs = processWide('stubs', () => new Set<object>());
const bindings = processWide('bindings', () => new WeakMap<object, Ambit>());
const OPTIONS = Symbol.for('ambit.unit-of-work');

/** Tells the decorated methods of an object which Ambit is theirs. */
export function bindAmbit(instance: object, ambit: Ambit): void {
  bindings.set(instance, ambit);
}

/** The options of a method that `@UnitOfWork()` decorates. */
export function unitOfWorkOptions(method: unknown): RunOptions | undefined {
  return typeof method === 'function'
    ? (Reflect.get(method, OPTIONS) as RunOptions | undefined)
    : undefined;
}

/**
 * Runs each call of an async method in a writing scope.
 *
 * @example
 * ```ts
 * class Restock {
 *   @UnitOfWork({ retry: 3 })
 *   async receive(id: string, quantity: number): Promise<void> {
 *     (await products.get(id)).stock += quantity;
 *   }
 * }
 * ```
 */
export function UnitOfWork({ ambit, ...options }: UnitOfWorkOptions = {}): UnitOfWorkDecorator {
  checkRunOptions(options);
  const wrap = (method: AsyncMethod): AsyncMethod => {
    async function scoped(this: object, ...args: unknown[]): Promise<unknown> {
      const chosen = typeof ambit === 'function' ? ambit() : (ambit ?? ambitFor(this));
      if (!chosen) {
        if (unitOfWorkStubs.size > 0 && liveAmbits.size === 0) return method.apply(this, args);
        throw noAmbit(method.name, ambit !== undefined);
      }
      const name = options.name ?? nameOf(this, method);
      return chosen.run(() => method.apply(this, args), { ...options, name });
    }
    copyMetadata(method, scoped);
    return Object.defineProperties(scoped, {
      name: { value: method.name },
      [OPTIONS]: { value: options },
    });
  };
  return ((target: object, _context: unknown, descriptor?: PropertyDescriptor) => {
    if (!descriptor) return wrap(target as AsyncMethod);
    descriptor.value = wrap(descriptor.value as AsyncMethod);
    return undefined;
  }) as UnitOfWorkDecorator;
}

function nameOf(self: object | undefined, method: AsyncMethod): string {
  const owner = typeof self === 'function' ? self : self?.constructor;
  return owner?.name ? `${owner.name}.${method.name}` : method.name;
}

function ambitFor(instance: object): Ambit | undefined {
  const [only, second] = liveAmbits;
  return bindings.get(instance) ?? ambientScope()?.context.ambit ?? (second ? undefined : only);
}

function noAmbit(method: string, hasOption: boolean): AmbitError {
  const ofOpen = hasOption
    ? 'its `ambit` option gave none'
    : 'there are several. Pass one, as `@UnitOfWork({ ambit })`';
  const problem =
    liveAmbits.size > 0
      ? ofOpen
      : 'none is open. Call `createAmbit` first, or `stubUnitOfWork` in a test with mocks';
  return new AmbitError(
    'NO_SCOPE',
    `\`@UnitOfWork()\` on ${method} needs an Ambit, and ${problem}.`,
  );
}

interface Metadata {
  getOwnMetadataKeys?(target: object): unknown[];
  getOwnMetadata(key: unknown, target: object): unknown;
  defineMetadata(key: unknown, value: unknown, target: object): void;
}

// Nest's route and schedule decorators keep their data on the function that they decorate.
function copyMetadata(from: object, to: object): void {
  const metadata = Reflect as unknown as Metadata;
  for (const key of metadata.getOwnMetadataKeys?.(from) ?? []) {
    metadata.defineMetadata(key, metadata.getOwnMetadata(key, from), to);
  }
}
