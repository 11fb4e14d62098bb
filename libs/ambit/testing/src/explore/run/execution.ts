// Test runners fake the globals, and not these.
import { performance } from 'node:perf_hooks';
import { clearTimeout, setImmediate, setTimeout } from 'node:timers';
import { at, type Context } from '@ambit/core/internal';
import type { AmbitError } from 'ambit-uow';
import type { Holder, Stage } from './stage.js';
import { cannotExplore, failureOf, opensWithEffect, type Call, type Trip } from './trip.js';

const MAX_STEPS = 1_000;
const LONGEST_POLL = 20;

export interface Cast {
  readonly names: readonly string[];
  readonly works: readonly (() => unknown)[];
  /** How long one step may take, in ms. */
  readonly timeout: number;
}

/** One trip that was let go, and all that followed until every actor stood still again. */
export interface Step {
  readonly trip: Trip;
  /** It had to wait for a lock. */
  readonly waited: boolean;
  /** The earlier trips that had waited, and now ended. */
  readonly woken: readonly Trip[];
  /** Several trips were waiting, so the server had a say in what came next. */
  readonly contested: boolean;
  /** The trip that each actor is now held before, if any. */
  readonly next: readonly (Trip | undefined)[];
  /** The actors that have now ended. */
  readonly ended: readonly number[];
}

export interface Run {
  /** The actors that took part. */
  readonly actors: readonly number[];
  readonly first: readonly (Trip | undefined)[];
  readonly steps: readonly Step[];
  readonly outcomes: readonly (PromiseSettledResult<unknown> | undefined)[];
  /** No actor was interrupted while it could have gone on. */
  readonly isSerial: boolean;
}

interface Actor {
  readonly held: { readonly trip: Trip; send(): void; fail(error: Error): void }[];
  readonly scopes: Set<Context>;
  outcome?: PromiseSettledResult<unknown>;
}

/** One run of the actors, a trip at a time. */
export class Execution {
  private readonly actors = new Map<number, Actor>();
  private readonly sent = new Set<Trip>();
  private changes = 0;
  private onChange: (() => void) | undefined;
  private isOver = false;
  private failure: AmbitError | undefined;

  constructor(
    private readonly stage: Stage,
    private readonly cast: Cast,
  ) {}

  /** Follows `plan` as far as it can. From there on each actor, in `order`, goes as far as it can. */
  async run(order: readonly number[], plan: readonly number[]): Promise<Run> {
    try {
      for (const actor of order) {
        this.start(actor);
        await this.standStill();
      }
      const { strayCalls } = this.stage;
      const run = await this.play(order, plan);
      if (this.stage.strayCalls > strayCalls) this.stage.runtime.warn(stray());
      return run;
    } catch (error) {
      await this.abandon();
      throw error;
    } finally {
      this.isOver = true;
    }
  }

  private async play(order: readonly number[], plan: readonly number[]): Promise<Run> {
    const first = this.next();
    const steps: Step[] = [];
    let [next, isSerial] = [first, true];
    for (let last: number | undefined; ;) {
      const isReady = (actor: number | undefined): boolean => next[actor ?? -1] !== undefined;
      const actor = [plan[steps.length], last, ...order].find(isReady);
      if (actor === undefined) break;
      if (steps.length === MAX_STEPS) throw this.endless(actor);
      const step = await this.step(actor);
      isSerial &&= !step.waited && (actor === last || !isReady(last));
      steps.push(step);
      [next, last] = [step.next, actor];
    }
    const outcomes = this.cast.names.map((_, actor) => this.actors.get(actor)?.outcome);
    return { actors: order, first, steps, outcomes, isSerial };
  }

  private async step(actor: number): Promise<Step> {
    const waiting = [...this.sent];
    const running = [...this.actors].filter(([, { outcome }]) => !outcome);
    const { trip, send } = this.actors.get(actor)?.held.shift() as Actor['held'][number];
    trip.visit?.trips.push(trip);
    send();
    await this.standStill();
    const woken = waiting.filter(({ answer }) => answer);
    const starved = [trip, ...woken].map(failureOf).find((one) => one?.code === 'POOL_EXHAUSTED');
    if (starved)
      throw cannotExplore('The held actors have every connection. Raise `poolSize`.', starved);
    return {
      trip,
      waited: !trip.answer,
      woken,
      contested: waiting.length > 1,
      next: this.next(),
      ended: running.filter(([, { outcome }]) => outcome).map(([index]) => index),
    };
  }

  private next(): readonly (Trip | undefined)[] {
    return this.cast.names.map((_, actor) => this.actors.get(actor)?.held[0]?.trip);
  }

  private start(index: number): void {
    const actor: Actor = { held: [], scopes: new Set() };
    this.actors.set(index, actor);
    const holder: Holder = {
      enter: (context) => void actor.scopes.add(context),
      hold: (call, scope, send) => this.hold(actor, { ...call, actor: index, scope }, send),
    };
    const work = this.stage.perform(holder, async () => at(this.cast.works, index)());
    void Promise.allSettled([work]).then(([outcome]) => {
      actor.outcome = outcome;
      this.changed();
    });
  }

  private hold(actor: Actor, trip: Trip, go: (trip: Trip) => unknown): Promise<unknown> {
    return new Promise((resolve, fail) => {
      const send = (): void => {
        this.sent.add(trip);
        void Promise.allSettled([(async () => go(trip))()]).then(([answer]) => {
          trip.answer = answer;
          this.sent.delete(trip);
          this.changed();
          if (answer.status === 'fulfilled') resolve(answer.value);
          else fail(answer.reason);
        });
      };
      if (this.failure && trip.method !== 'end') fail(this.failure);
      else if (this.failure || this.isOver || isUnseen(trip)) send();
      else actor.held.push({ trip, send, fail });
      this.changed();
    });
  }

  /** Resolves once each actor is held, has ended, or waits for a lock, and the schedule can go on. */
  private async standStill(): Promise<void> {
    const deadline = performance.now() + this.cast.timeout;
    for (let poll = 1, isQuiet = false; ;) {
      await new Promise((resolve) => setImmediate(resolve));
      const { changes } = this;
      const sent = [...this.sent];
      const busy = this.busy();
      if (busy === undefined) {
        if (sent.length === 0) return;
        const mayAsk =
          isQuiet || sent.every(({ store }) => !this.stage.probes.get(store)?.isRemote);
        const allWait = mayAsk && (await this.allWait(sent));
        if (allWait && changes === this.changes && this.next().some(Boolean)) return;
      }
      if (changes === this.changes) {
        if (performance.now() > deadline) throw this.hang(busy, sent);
        await this.change(poll);
      }
      isQuiet = changes === this.changes;
      poll = isQuiet ? Math.min(poll * 2, LONGEST_POLL) : 1;
    }
  }

  /** An actor that is running its own code, or waits for something other than a store. */
  private busy(): number | undefined {
    const sending = new Set([...this.sent].map(({ actor }) => actor));
    for (const [index, { held, scopes, outcome }] of this.actors) {
      if (held.length > 0 || sending.has(index)) continue;
      // A scope that it did not await, such as an event handler's, is still its own.
      if (!outcome || [...scopes].some(({ root }) => root.level.open)) return index;
    }
    return undefined;
  }

  private async allWait(sent: readonly Trip[]): Promise<boolean> {
    for (const [store, probe] of this.stage.probes) {
      const own = sent.filter((trip) => trip.store === store);
      if (own.length > 0 && !(await probe.allWait(own))) return false;
    }
    return true;
  }

  private change(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms);
      this.onChange = () => (clearTimeout(timer), resolve());
    });
  }

  private changed(): void {
    this.changes++;
    this.onChange?.();
  }

  /** Rolls back what the actors have open, so that the Ambit can be used and closed. */
  private async abandon(): Promise<void> {
    const failure = (this.failure = cannotExplore('`explore` has given up on this schedule.'));
    const scopes = [...this.actors.values()].flatMap((actor) => [...actor.scopes]);
    for (const { interrupt, root } of scopes) if (root.level.open) interrupt.fail(failure);
    for (const { held } of this.actors.values()) {
      for (const { trip, send, fail } of held.splice(0))
        if (trip.method === 'end') send();
        else fail(failure);
    }
    const deadline = performance.now() + this.cast.timeout;
    do await this.change(1);
    while (this.sent.size > 0 && performance.now() < deadline);
  }

  private hang(busy: number | undefined, sent: readonly Trip[]): AmbitError {
    const { names, timeout } = this.cast;
    const slow = 'If it is only slow, raise `timeout`.';
    if (busy === undefined) {
      const who = [...new Set(sent.map(({ actor }) => `\`${names[actor]}\``))].join(' and ');
      return cannotExplore(
        `The actor ${who} hangs: the database has not answered it for ${timeout} ms. It may wait for ` +
          `a lock that no other actor can free, or for a connection of the pool. ${slow}`,
      );
    }
    const how = this.actors.get(busy)?.outcome
      ? 'it has ended, but a scope that it opened has not'
      : 'it has neither ended nor gone to the store';
    return cannotExplore(
      `The actor \`${names[busy]}\` hangs: after ${timeout} ms ${how}. The other actors are held ` +
        `meanwhile, so it must not wait for one of them, as on a mutex, nor for a fake timer. ${slow}`,
    );
  }

  private endless(actor: number): AmbitError {
    return cannotExplore(
      `The actor \`${this.cast.names[actor]}\` has not ended after a schedule of ${MAX_STEPS} trips. ` +
        'If it polls until another actor has done something, bound its attempts.',
    );
  }
}

/** Whether no other actor could tell when this call was made. */
function isUnseen(call: Call): boolean {
  const { method, visit } = call;
  if (!visit) return false;
  if (method === 'generateKeys') return !opensWithEffect(call);
  if (method === 'hasWritten') return true;
  if (method === 'rollbackToSavepoint') return !visit.session.pinned;
  if (method !== 'end') return false;
  // PostgreSQL frees a transaction's locks as soon as it fails.
  const hasFailed = visit.trips.at(-1)?.answer?.status === 'rejected';
  return hasFailed || visit.options.readOnly || !visit.session.pinned;
}

function stray(): AmbitError {
  return cannotExplore(
    'While the actors were held, something else used the Ambit, such as a worker or an HTTP server. ' +
      'Its trips were not explored. Stop it, or have an actor call its code directly.',
  );
}
