import type { Ambit, AmbitOptions } from '../../api/ambit.js';
import type { Unit } from '../../api/unit.js';
import { AmbitError } from '../../base/ambit-error.js';
import { processWide } from '../../base/process-wide.js';
import { show } from '../../base/show.js';
import type { Registry } from '../../port/registry.js';
import { cascadeTargets } from '../../track/cascade.js';
import { cascadesRemoval } from '../../track/cascade-removal.js';
import { onLazyUse } from '../../track/lazy.js';
import { onUnloadedRead } from '../../track/stubs.js';
import type { TrackerSettings } from '../../track/tracker.js';
import { Alarms } from '../diagnostics/alarms.js';
import { unloadedRead } from '../diagnostics/unloaded.js';
import { Subscriptions } from '../events/subscriptions.js';
import type { Context } from './context.js';
import type { FilterHooks } from './filter-hooks.js';
import type { GroupHooks } from './group-hooks.js';
import { lazyLoader } from './lazy-loader.js';
import type { PluginHooks, Tracing } from './plugin.js';
import { RunningScopes } from './running-scopes.js';

const runtimes = processWide('runtimes', () => new WeakMap<Ambit, Runtime>());

/** What the scopes of one Ambit share. */
export class Runtime {
  readonly tracking: TrackerSettings;
  readonly running: RunningScopes;
  readonly alarms: Alarms;
  readonly subscriptions = new Subscriptions();
  readonly plugins: PluginHooks[] = [];
  tracing: Tracing | undefined;

  constructor(
    readonly ambit: Ambit,
    readonly registry: Registry,
    readonly warn: (warning: AmbitError) => void,
    readonly filters: FilterHooks,
    /** Without them, every operation runs alone. */
    public groups: GroupHooks | undefined,
    /** Makes the `uow` that user code holds. */
    readonly newHandle: (context: Context) => Unit,
    options: AmbitOptions,
  ) {
    const models = registry.stores.flatMap((store) => store.models);
    onUnloadedRead(models, unloadedRead(options.unloaded, warn));
    onLazyUse(models, lazyLoader(ambit));
    this.tracking = {
      lazyModels: models.filter(
        ({ lazy, conventions, inverses }) =>
          lazy.length > 0 || (conventions && inverses.length > 0),
      ),
      strict: options.strict ?? false,
      cascadeTargets: cascadeTargets(models),
      resolvesKeys: models.some((model) => model.conventions || cascadesRemoval(model)),
    };
    this.running = new RunningScopes(ambit);
    this.alarms = new Alarms(options.warnAfter);
    runtimes.set(ambit, this);
  }

  /** Adds a plugin at once, and starts it. If that fails, it is taken out again. */
  async install(plugin: PluginHooks): Promise<void> {
    this.plugins.push(plugin);
    try {
      await plugin.start?.(this);
    } catch (error) {
      this.plugins.splice(this.plugins.indexOf(plugin), 1);
      throw error;
    }
  }
}

export function runtimeOf(ambit: Ambit): Runtime {
  const runtime = runtimes.get(ambit);
  if (runtime) return runtime;
  throw new AmbitError(
    'INVALID_OPTION',
    `Expected the Ambit that \`await createAmbit(…)\` gives, not ${show(ambit)}.`,
  );
}
