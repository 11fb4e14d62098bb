import { at, messageOf, type Store } from '@ambit/core/internal';
import type { AmbitError } from 'ambit-uow';
import type { Exploration, ExploreOptions } from './options.js';
import { summaryOf } from './report/actions.js';
import { raceFound, type Finding } from './report/report.js';
import { showError } from './report/words.js';
import { Execution, type Cast, type Run } from './run/execution.js';
import type { Stage } from './run/stage.js';
import { cannotExplore } from './run/trip.js';
import { Search, type Divergence } from './search/search.js';
import { traceOf } from './search/trace.js';
import { SerialRuns } from './serial/serial-runs.js';

const LIMIT = 1_000;
const TIMEOUT = 4_000;
const REPLAY_TRIES = 20;

/** Runs the schedules that the search chooses, and judges each. */
export class Explorer {
  private readonly cast: Cast;
  private readonly everyone: readonly number[];
  private readonly serialRuns: SerialRuns;
  /** The actors that have, in some schedule, made a trip, and those that have succeeded. */
  private readonly travelled = new Set<number>();
  private readonly succeeded = new Set<number>();
  private readonly courses = new Set<string>();

  constructor(
    private readonly stage: Stage,
    private readonly options: ExploreOptions,
  ) {
    const { actors, timeout = TIMEOUT } = options;
    const names = Object.keys(actors);
    this.cast = { names, works: Object.values(actors), timeout };
    this.everyone = [...names.keys()];
    this.serialRuns = new SerialRuns(stage, names, (order) => this.run(order, []));
  }

  async search(): Promise<Exploration> {
    const { limit = LIMIT } = this.options;
    const search = new Search();
    let run = await this.run(this.everyone, []);
    const opaque = await this.opaqueTables();
    for (let schedules = 1; ; schedules++) {
      const divergence = search.learn(traceOf(run, opaque));
      if (divergence) throw this.notRepeated(divergence);
      await this.judge(run);
      // Only the same order can tell an answer to what an actor read from a whim.
      if (this.takesNewCourse(run) && schedules > 1 && schedules < limit) {
        run = await this.run(
          run.actors,
          run.steps.map(({ trip }) => trip.actor),
        );
        continue;
      }
      const plan = search.nextPlan();
      // One run cannot show whether the actors repeat themselves.
      const isDone = !plan && schedules > 1;
      if (isDone || schedules >= limit) {
        this.refuseVacuous(run);
        return { schedules, complete: !plan && !search.isOverwhelmed };
      }
      run = await this.run(plan ? this.everyone : this.everyone.toReversed(), plan ?? []);
    }
  }

  async replay(schedule: readonly string[]): Promise<Exploration> {
    const plan = schedule.map((name) => this.cast.names.indexOf(name));
    for (let tries = 1; ; tries++) {
      const run = await this.run(this.everyone, plan);
      const missed = plan.findIndex((actor, n) => run.steps[n]?.trip.actor !== actor);
      if (missed < 0) {
        await this.judge(run);
        return { schedules: 1, complete: false };
      }
      if (tries < REPLAY_TRIES && run.steps.some(({ contested }) => contested)) continue;
      throw cannotExplore(
        `\`replay\` does not fit these actors: at step ${missed + 1}, \`${schedule[missed]}\` has ended ` +
          'or waits for a lock. If their code has changed, explore again without `replay`.',
      );
    }
  }

  private async run(order: readonly number[], plan: readonly number[]): Promise<Run> {
    await this.options.setUp?.();
    for (const plugin of this.stage.runtime.plugins) plugin.forget?.();
    return new Execution(this.stage, this.cast).run(order, plan);
  }

  /** Whether some actor has made a series of trips that it made in no earlier run. */
  private takesNewCourse({ actors, steps }: Run): boolean {
    const { size } = this.courses;
    for (const actor of actors) {
      const own = steps.filter(({ trip }) => trip.actor === actor);
      this.courses.add(JSON.stringify([actor, ...own.map(({ trip }) => summaryOf(trip))]));
    }
    return this.courses.size > size;
  }

  private async judge(run: Run): Promise<void> {
    for (const { trip } of run.steps) this.travelled.add(trip.actor);
    for (const actor of run.actors)
      if (run.outcomes[actor]?.status === 'fulfilled') this.succeeded.add(actor);
    if (run.steps.length === 0) this.refuseVacuous(run);
    const finding = await (this.options.check ? this.check(run) : this.serialRuns.judge(run));
    if (finding) throw raceFound(run, this.cast.names, finding);
  }

  private async check({ outcomes }: Run): Promise<Finding | undefined> {
    const named = this.cast.names.map((name, actor) => [name, outcomes[actor]]);
    try {
      const verdict = await this.options.check?.(Object.fromEntries(named) as never);
      return verdict === false ? { headline: 'The check gives false in this order.' } : undefined;
    } catch (cause) {
      return { headline: `The check fails in this order: ${messageOf(cause).trim()}`, cause };
    }
  }

  private async opaqueTables(): Promise<Map<Store, ReadonlySet<string>> | undefined> {
    const { runtime, probes } = this.stage;
    // A lookup cache is shared, and is read without a trip.
    if (this.options.exhaustive || runtime.plugins.some(({ outdatedBy }) => outdatedBy))
      return undefined;
    const tables = new Map<Store, ReadonlySet<string>>();
    for (const [store, probe] of probes) tables.set(store, await probe.opaqueTables());
    return tables;
  }

  /** Refuses to pass where the actors did not do what the test is about. */
  private refuseVacuous({ outcomes }: Run): void {
    const seesOutcomes = Boolean(this.options.check?.length);
    for (const actor of this.everyone) {
      const name = `The actor \`${this.cast.names[actor]}\``;
      const outcome = outcomes[actor];
      const cause: unknown = outcome?.status === 'rejected' ? outcome.reason : undefined;
      const hasFailed = !this.succeeded.has(actor);
      const isExpected = hasFailed && seesOutcomes && this.travelled.size > 0;
      if (!this.travelled.has(actor) && !isExpected) {
        const why = hasFailed
          ? `It throws ${showError(cause)}`
          : 'It must use this Ambit in this process, with no HTTP in between, and await its work.';
        throw cannotExplore(`${name} made no trip to a store, so it raced nothing. ${why}`, cause);
      }
      if (!hasFailed || seesOutcomes) continue;
      const error = cannotExplore(
        `${name} fails in every schedule, and no \`check\` looks at that. It throws ${showError(cause)}`,
        cause,
      );
      if (this.succeeded.size === 0) throw error;
      this.stage.runtime.warn(error);
    }
  }

  private notRepeated({ actor, before, now }: Divergence): AmbitError {
    return cannotExplore(
      `The actor \`${at(this.cast.names, actor)}\` does not repeat itself. After the same steps, in one ` +
        `run it ${before ?? 'ends'}, and in another it ${now ?? 'ends'}. Have \`setUp\` put back all that ` +
        'the actors change, and keep chance, the clock and short time-outs out of their decisions.',
    );
  }
}
