import type { Abstract, Provider, Type } from '@nestjs/common';
import type { Class, Mapper } from 'ambit-uow';
import type { Repository } from 'ambit-uow/domain';
import { AmbitOwner } from '../config/ambit-owner.js';

type Port = Abstract<unknown> | string | symbol;
type AnyMapper = Mapper<object, object>;

/** Serves a port with the generic repository of an aggregate class. */
export interface AggregateBinding {
  readonly provide: Port;
  readonly aggregate: Class;
  /** With one, the port serves domain objects. A class is made by Nest, and can inject what `imports` export. */
  readonly mapper?: AnyMapper | Type<AnyMapper>;
}

/** Serves a port with a class of your own. It can inject the Ambit, and what `imports` export. */
export interface AdapterBinding {
  readonly provide: Port;
  readonly useClass: Type;
}

/** One line of `AmbitModule.forFeature`. */
export type Binding = AggregateBinding | AdapterBinding;

type Served<B> = B extends { aggregate: Class<infer T> }
  ? Repository<T, never>
  : B extends { useClass: Type<infer Adapter> }
    ? Adapter
    : never;

type MissingMembers<B> = B extends { provide: Abstract<infer P> }
  ? Exclude<keyof P, keyof Served<B>>
  : never;

/** Makes it a compile error to bind a port to something that lacks one of its methods. */
export type CheckedBindings<Bindings> = {
  readonly [K in keyof Bindings]: [MissingMembers<Bindings[K]>] extends [never]
    ? unknown
    : { readonly lacks: MissingMembers<Bindings[K]> };
};

export function bindingProviders(binding: Binding): Provider[] {
  if ('useClass' in binding) return [{ provide: binding.provide, useClass: binding.useClass }];
  const { provide, aggregate, mapper: given } = binding;
  const mapperClass = typeof given === 'function' ? [given] : [];
  const repository: Provider = {
    provide,
    inject: [AmbitOwner, ...mapperClass],
    useFactory: async (
      owner: AmbitOwner,
      mapper = given as AnyMapper | undefined,
    ): Promise<Repository<object>> => {
      try {
        const { ambit } = owner;
        return mapper ? ambit.repository(aggregate, mapper) : ambit.repository(aggregate);
      } catch (error) {
        // Nest runs no shutdown hook for an application that failed to start.
        await owner.release();
        throw error;
      }
    },
  };
  return [...mapperClass, repository];
}
