import type { Type } from '@nestjs/common';
import type { DiscoveryService } from '@nestjs/core';
import { AmbitError } from 'ambit-uow';

/** Nest's record of a provider. */
export type Provider = ReturnType<DiscoveryService['getProviders']>[number];

/** A provider's class. The instance is asked first, since a factory's `metatype` is the factory. */
export function classOf(provider: Provider): Type {
  return ((provider.instance as object | undefined)?.constructor ?? provider.metatype) as Type;
}

export function metadataOf<T>(provider: Provider, key: string): T | undefined {
  const type: unknown = classOf(provider);
  return typeof type === 'function' ? (Reflect.getMetadata(key, type) as T | undefined) : undefined;
}

/** Runs a start-up check, and prefixes the message of its error with `subject`. */
export function withErrorPrefix<T>(subject: string, check: () => T): T {
  try {
    return check();
  } catch (cause) {
    if (!(cause instanceof AmbitError)) throw cause;
    throw new AmbitError(cause.code, `${subject}: ${cause.message}`, { cause });
  }
}

/** The keys under which the decorators of `@nestjs/cqrs` name a handler's messages. */
export const HANDLES = {
  command: '__commandHandler__',
  query: '__queryHandler__',
  event: '__eventsHandler__',
} as const;

/** One provider for each class, though several modules list it or give it an alias. */
export function distinct(providers: readonly Provider[]): Provider[] {
  const real = providers.filter((provider) => !provider.isAlias);
  return [...new Map(real.map((provider) => [classOf(provider), provider])).values()];
}

/** Every object that lives as long as the application. */
export function singletonsOf(providers: readonly Provider[]): object[] {
  const instances = providers.flatMap((provider): unknown[] => {
    if (provider.isTransient)
      return provider.getStaticTransientInstances().map((host) => host?.instance);
    return provider.isDependencyTreeStatic() ? [provider.instance] : [];
  });
  return [...new Set(instances)].filter(
    (one): one is object => typeof one === 'object' && one !== null,
  );
}
