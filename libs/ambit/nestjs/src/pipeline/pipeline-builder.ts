import type { Type } from '@nestjs/common';
import { ambientRequest, unitOfWorkOptions } from '@ambit/core/internal';
import { AmbitError, type RunOptions } from 'ambit-uow';
import { authorization } from '../behaviours/authorization.js';
import { leavingEndedScope, readScope, unit, unitOptions } from '../behaviours/scopes.js';
import { tracing } from '../behaviours/tracing.js';
import { validation } from '../behaviours/validation.js';
import type { ModuleSettings } from '../config/options.js';
import { pluginApi } from '../container/plugins.js';
import {
  classOf,
  HANDLES,
  metadataOf,
  withErrorPrefix,
  type Provider,
} from '../container/providers.js';
import { assemble, type BusHandler } from '../dispatch/assemble.js';
import type { BehaviourOptions, Call } from '../behaviours/behaviour.js';
import type { CustomBehaviours } from '../behaviours/custom-behaviours.js';
import {
  checkDefaults,
  checkPipelineOptions,
  PIPELINE_OPTIONS,
  scopeOptions,
  type PipelineOptions,
} from './pipeline-options.js';
import type { Host } from '../dispatch/request-scoped.js';
import type { Middleware } from '../dispatch/middleware.js';

type Kind = Call['kind'];

const NEVER_JOINS = ['requires-new', 'not-supported', 'never'];

interface Handler {
  execute(message: object): unknown;
}

/** Builds each handler's pipeline once, from only the steps that it needs. */
export class PipelineBuilder {
  private readonly defaults: Record<Kind, PipelineOptions>;

  constructor(
    private readonly host: Host,
    private readonly custom: CustomBehaviours,
    { commands = {}, queries = {} }: ModuleSettings,
  ) {
    this.defaults = { command: commands, query: queries };
    withErrorPrefix('`commands`', () => checkDefaults('command', commands));
    withErrorPrefix('`queries`', () => checkDefaults('query', queries));
  }

  of(kind: Kind, provider: Provider): BusHandler {
    return withErrorPrefix(classOf(provider).name, () =>
      assemble<Handler>(this.host, provider, this.steps(kind, provider), (handler, message) =>
        handler.execute(message),
      ),
    );
  }

  /** The options of a unit that is started for this handler by someone else, as by the worker. */
  unitFor(provider: Provider): RunOptions {
    const all = this.commandOptions(provider);
    const { retry, isolation, lockTimeout, timeout, name, propagation = 'required' } = all;
    if (metadataOf(provider, HANDLES.command) && NEVER_JOINS.includes(propagation)) {
      const message = `A durable command must join the unit that has its inbox row, so it cannot have \`propagation: '${propagation}'\`.`;
      throw new AmbitError('INVALID_OPTION', message);
    }
    const set = Object.entries({ retry, isolation, lockTimeout, timeout, name });
    return Object.fromEntries(set.filter(([, value]) => value !== undefined));
  }

  private commandOptions(provider: Provider): RunOptions {
    const decorated = unitOfWorkOptions(executeOf(provider));
    return { ...this.defaults.command, ...ownOptions(provider), ...decorated };
  }

  private steps(kind: Kind, provider: Provider): Middleware[] {
    const { ambit } = this.host;
    const type = metadataOf<Type>(provider, HANDLES[kind]) as Type;
    const own = ownOptions(provider);
    checkPipelineOptions(kind, own);
    const { name = type.name, validate, authorize = this.defaults[kind].authorize } = own;
    const { propagation = 'required' } = this.commandOptions(provider);
    const route = { kind, name, handler: classOf(provider) };
    const before = (stage: BehaviourOptions['before']): Middleware[] =>
      this.custom.before(stage, route, type);
    return [
      leavingEndedScope(ambit, kind === 'command' && NEVER_JOINS.includes(propagation)),
      tracing(ambit, kind, name),
      before('validation'),
      validate ? validation(name, validate) : [],
      before('authorization'),
      authorize && authorize !== 'anyone'
        ? authorization(name, authorize, () => ambientRequest(ambit)?.user)
        : [],
      before('unit'),
      this.scope(kind, name, own, provider),
      before('handler'),
    ].flat();
  }

  private scope(kind: Kind, name: string, own: PipelineOptions, provider: Provider): Middleware[] {
    const { ambit } = this.host;
    const defaults = scopeOptions(this.defaults[kind]);
    const options = { name, ...scopeOptions(own) };
    const { idempotencyKey: keyOf } = own;
    if (unitOfWorkOptions(executeOf(provider))) {
      if (!keyOf && Object.keys(options).length === 1) return [];
      const message =
        '`@UnitOfWork()` on `execute` opens its own scope. Move its options to `@Pipeline`.';
      throw new AmbitError('INVALID_OPTION', message);
    }
    if (kind === 'query')
      return [readScope(ambit, { starting: { ...defaults, ...options }, joining: options })];
    const keyed = keyOf && { keyOf, idempotency: pluginApi(ambit, 'idempotency') };
    return [unit(ambit, name, unitOptions(defaults, options), keyed)];
  }
}

function ownOptions(provider: Provider): PipelineOptions {
  return metadataOf<PipelineOptions>(provider, PIPELINE_OPTIONS) ?? {};
}

function executeOf(provider: Provider): unknown {
  return ((provider.instance ?? classOf(provider).prototype) as Partial<Handler>).execute;
}
