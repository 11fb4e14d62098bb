import {
  checkOptionNames,
  checkWhole,
  detached,
  reporting,
  type ChangeSet,
  type PluginHooks,
  type Runtime,
  type Store,
  type UnitContext,
  type WrittenByStore,
} from '@ambit/core/internal';
import { AmbitError, type Plugin } from 'ambit-uow';
import { checkDatabases } from './check-databases.js';
import { Coordinator } from './coordinator.js';
import { coordinators } from './finish-committed.js';
import { recover, type Recovered } from './recover.js';

export interface TwoPhaseOptions {
  /** The database that keeps the decisions, and commits as usual. Default: the first. */
  readonly home?: string;
  /** The ms between recoveries, the first of which is at start-up. Default 10,000. */
  readonly recoverEvery?: number | false;
  /** The age, in ms, at which recovery rolls back a commit that is undecided. Default 30,000. */
  readonly abandonAfter?: number;
}

export interface TwoPhaseCommit extends Plugin {
  /** Finishes the transactions that a crash left prepared. It is safe at any time. */
  recover(): Promise<Recovered>;
}

/** Lets one unit write to several databases, all or nothing. */
export function twoPhaseCommit(options: TwoPhaseOptions = {}): TwoPhaseCommit {
  checkOptionNames(options, ['home', 'recoverEvery', 'abandonAfter']);
  if (options.recoverEvery !== false) checkWhole('recoverEvery', options.recoverEvery, 1);
  checkWhole('abandonAfter', options.abandonAfter, 0);
  return new TwoPhasePlugin(options);
}

class TwoPhasePlugin implements TwoPhaseCommit, PluginHooks {
  readonly name = 'twoPhaseCommit';
  private coordinator: Coordinator | undefined;
  private timer: NodeJS.Timeout | undefined;
  private recovering: Promise<void> | undefined;

  constructor(private readonly options: TwoPhaseOptions) {}

  async start(runtime: Runtime): Promise<void> {
    if (this.coordinator) {
      const message = 'This `twoPhaseCommit()` serves another Ambit. Make one for each.';
      throw new AmbitError('INVALID_OPTION', message);
    }
    const home = runtime.registry.storeNamed(this.options.home);
    const coordinator = new Coordinator(await checkDatabases(runtime, home), home, runtime);
    coordinators.set(runtime, coordinator);
    runtime.registry.writeOrder = [...coordinator.databases.keys(), home];
    this.coordinator = coordinator;
    const { recoverEvery = 10_000 } = this.options;
    if (recoverEvery === false) return;
    const round = (): Promise<void> =>
      (this.recovering ??= reporting(
        runtime.warn,
        'IN_DOUBT',
        'Recovery failed, and will run again',
        () => this.recover(),
      ).finally(() => (this.recovering = undefined)));
    await round();
    this.timer = detached(() => setInterval(() => void round(), recoverEvery).unref());
  }

  coordinate(
    unit: UnitContext,
    writers: ReadonlyMap<Store, ChangeSet | undefined>,
  ): Promise<WrittenByStore> {
    return this.running().commit(unit, writers);
  }

  async recover(): Promise<Recovered> {
    return recover(this.running(), this.options.abandonAfter ?? 30_000);
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    await this.recovering;
  }

  async close(): Promise<void> {
    const { coordinator } = this;
    this.coordinator = undefined;
    await coordinator?.close();
  }

  private running(): Coordinator {
    if (this.coordinator) return this.coordinator;
    const message = 'This `twoPhaseCommit()` is not among the `plugins` of an open Ambit.';
    throw new AmbitError('CLOSED', message);
  }
}
