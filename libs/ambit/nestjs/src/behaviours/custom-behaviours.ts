import { AmbitError, type Class } from 'ambit-uow';
import { classOf, distinct, metadataOf, type Provider } from '../container/providers.js';
import {
  BEHAVIOUR_OPTIONS,
  type Behaviour,
  type BehaviourOptions,
  type Call,
} from './behaviour.js';
import type { Middleware } from '../dispatch/middleware.js';

interface Registered extends BehaviourOptions {
  readonly name: string;
  readonly behaviour: Behaviour;
}

/** The application's own behaviours, in an order that does not depend on that of its modules. */
export class CustomBehaviours {
  private readonly all: readonly Registered[];

  constructor(providers: readonly Provider[]) {
    const found = distinct(providers).flatMap((provider) => {
      const options = metadataOf<BehaviourOptions>(provider, BEHAVIOUR_OPTIONS);
      return options ? [register(provider, options)] : [];
    });
    this.all = found.sort(
      (a, b) => (a.order ?? 0) - (b.order ?? 0) || a.name.localeCompare(b.name, 'en'),
    );
  }

  /** The steps that come just before `stage`, for one handler. */
  before(
    stage: BehaviourOptions['before'],
    route: Omit<Call, 'message'>,
    type: Class,
  ): Middleware[] {
    const covers = (base: Class): boolean =>
      base === type || Object.prototype.isPrototypeOf.call(base, type);
    return this.all
      .filter(({ before = 'unit', kind = route.kind }) => before === stage && kind === route.kind)
      .filter(({ messages }) => messages?.some(covers) ?? true)
      .map(
        ({ behaviour }) =>
          (next) =>
          async (message, scoped) =>
            behaviour.handle({ ...route, message }, async () => next(message, scoped)),
      );
  }
}

function register(provider: Provider, options: BehaviourOptions): Registered {
  const { name } = classOf(provider);
  const behaviour = provider.instance as Behaviour | undefined;
  const single = provider.isDependencyTreeStatic() && !provider.isTransient;
  if (single && typeof behaviour?.handle === 'function') return { ...options, name, behaviour };
  throw new AmbitError(
    'INVALID_OPTION',
    `The behaviour ${name} must be a singleton, with a method \`handle(call, next)\`. For what ` +
      'belongs to a request, inject the Ambit.',
  );
}
