import { AsyncLocalStorage } from 'node:async_hooks';
import {
  ambientScope,
  currentScopeState,
  type ChangeSet,
  type Context,
  type Cursor,
  type PluginHooks,
  type Runtime,
  type Session,
  type Store,
} from '@ambit/core/internal';
import { ConnectionPool, driverOf } from '@ambit/typeorm/internal';
import { AmbitError } from 'ambit-uow';
import type { MemoryStore } from '../../memory/memory-store.js';
import { SandboxLender } from '../../sandbox/sandbox-lender.js';
import { memoryProbe } from './memory-probe.js';
import { PostgresProbe } from './postgres-probe.js';
import type { Call, Probe, Trip, Visit } from './trip.js';

/** Takes the calls and the scopes of one actor in one schedule. */
export interface Holder {
  enter(context: Context): void;
  hold(call: Call, scope: string | undefined, send: (trip: Trip) => unknown): Promise<unknown>;
}

type Synchronous = {
  [Name in keyof Session]-?: NonNullable<Session[Name]> extends (...args: never) => infer Result
    ? Result extends Promise<unknown>
      ? never
      : Name
    : never;
}[keyof Session];

/** Every other method of a session is held. A new one that gives no promise must be listed to compile. */
const SYNCHRONOUS: Record<Synchronous, true> = { savepoint: true, releaseSavepoint: true };

const PLUGIN = 'explore';

/** Stands between an Ambit and its stores, from its making until `close`. */
export class Stage {
  readonly probes = new Map<Store, Probe>();
  /** The tenants that any session has had. */
  readonly tenants = new Set<string | undefined>([undefined]);
  /** How many calls in a scope came from no actor. */
  strayCalls = 0;
  private readonly groups: Runtime['groups'];
  private readonly current = new AsyncLocalStorage<{ holder: Holder; trip?: Trip }>();
  private readonly plugin: PluginHooks = {
    name: PLUGIN,
    around: (context, work) => {
      this.current.getStore()?.holder.enter(context);
      return work();
    },
  };

  constructor(
    readonly runtime: Runtime,
    actors: number,
  ) {
    refuseUnfit(runtime, actors);
    runtime.plugins.push(this.plugin);
    // A group's trips belong to no one actor, and its timing is the clock's.
    [this.groups, runtime.groups] = [runtime.groups, undefined];
    for (const store of runtime.registry.stores) {
      const driver = driverOf(store);
      const probe = driver
        ? new PostgresProbe(store, driver, () => this.current.getStore()?.trip)
        : memoryProbe(store as MemoryStore);
      this.probes.set(store, probe);
      this.intercept(store);
    }
  }

  /** Runs an actor. Whatever it starts, at once or later, is held by `holder`. */
  perform<T>(holder: Holder, work: () => T): T {
    return this.current.run({ holder }, work);
  }

  async close(): Promise<void> {
    const { plugins } = this.runtime;
    plugins.splice(plugins.indexOf(this.plugin), 1);
    this.runtime.groups = this.groups;
    for (const [store, probe] of this.probes) {
      Reflect.deleteProperty(store, 'session');
      Reflect.deleteProperty(store, 'execute');
      await probe.close();
    }
    this.current.disable();
  }

  private intercept(store: Store): void {
    const open = store.session.bind(store);
    const execute = store.execute?.bind(store);
    store.session = (options) => {
      const session = open(options);
      return this.held(session, store, { session, options, trips: [] });
    };
    if (!execute) return;
    store.execute = (...args) =>
      this.route({ store, visit: undefined, method: 'execute', args }, () =>
        execute(...args),
      ) as ReturnType<typeof execute>;
  }

  private held<Target extends Session | Cursor>(own: Target, store: Store, visit: Visit): Target {
    return new Proxy(own, {
      get: (_, method) => {
        const member: unknown = Reflect.get(own, method);
        if (typeof member !== 'function' || method in Object.prototype) return member;
        if (typeof method === 'symbol' || method in SYNCHRONOUS) return member.bind(own) as unknown;
        return async (...args: unknown[]) => {
          this.tenants.add(visit.options.tenant?.());
          const result = await this.route({ store, visit, method, args: args.map(asSent) }, () =>
            Reflect.apply(member, own, args),
          );
          return method === 'openCursor' ? this.held(result as Cursor, store, visit) : result;
        };
      },
    });
  }

  private route(call: Call, send: () => unknown): unknown {
    const { holder, trip: within } = this.current.getStore() ?? {};
    if (!holder && call.visit) this.strayCalls++;
    // A subscriber's call in the middle of a trip is part of that trip.
    if (!holder || (within && !within.answer)) return send();
    const scope = ambientScope(this.runtime.ambit)?.context.name;
    return holder.hold(call, scope, (trip) => this.current.run({ holder, trip }, send));
  }
}

/** After a write, the unit goes on to change the rows that it sent. */
function asSent(argument: unknown): unknown {
  const changes = argument as ChangeSet | undefined;
  if (!Array.isArray(changes?.writes)) return argument;
  const { checks, writes } = changes as ChangeSet;
  return {
    checks: checks.map((check) => ({ ...check, row: [...check.row] })),
    writes: writes.map((one) => ({ ...one, before: [...one.before], after: [...one.after] })),
  };
}

function refuseUnfit({ ambit, plugins, registry }: Runtime, actors: number): void {
  const refuse = (message: string): never => {
    throw new AmbitError('INVALID_OPTION', message);
  };
  if (plugins.some(({ name }) => name === PLUGIN))
    refuse('This Ambit is being explored already. Await that `explore` first.');
  if (['read', 'write'].includes(currentScopeState(ambit)))
    refuse('The actors would join the scope that `explore` was called in. Call it from outside.');
  for (const store of registry.stores) {
    const driver = driverOf(store);
    if (!driver) continue;
    const name = `The database \`${registry.nameOf(store)}\``;
    const { lender } = driver.backend;
    const needs = '`explore` needs one for each actor';
    if (driver.embedded)
      refuse(
        `${name} is embedded, and has one connection. ${needs}: use \`postgres\` or \`memory\`.`,
      );
    if (lender instanceof SandboxLender)
      refuse(`${name} is in a sandbox, which has one connection. ${needs}: roll the sandbox back.`);
    if (lender instanceof ConnectionPool && lender.settings.size < actors)
      refuse(
        `${name} has ${lender.settings.size} in its pool of connections. ${needs}: raise \`poolSize\`.`,
      );
    if (driver.perTenant)
      refuse(
        `${name} is one for each tenant, which \`explore\` cannot watch. Give it one tenant's \`url\`.`,
      );
  }
}
