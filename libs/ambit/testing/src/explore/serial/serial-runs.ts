import { at, isObject } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { Finding } from '../report/report.js';
import { some } from '../report/words.js';
import type { Run } from '../run/execution.js';
import type { Stage } from '../run/stage.js';
import { cannotExplore } from '../run/trip.js';
import { Comparison, remembered, type Serial } from './comparison.js';
import { resultOf, type Result } from './result.js';

const REFUSALS = ['CONFLICT', 'LOCKED', 'CONSTRAINT'];
const MOST_ORDERS = 3;

/** The judge when there is no `check`: a schedule must end as some serial order does. */
export class SerialRuns {
  private readonly serials = new Map<string, Serial>();
  private readonly warned = new Set<string>();
  private readonly comparisons = new Map<string, Comparison>();

  constructor(
    private readonly stage: Stage,
    private readonly names: readonly string[],
    private readonly runInOrder: (order: readonly number[]) => Promise<Run>,
  ) {}

  async judge(run: Run): Promise<Finding | undefined> {
    const result = await resultOf(run, this.stage, this.names);
    if (run.isSerial) {
      const order = new Set([...run.steps.map(({ trip }) => trip.actor), ...run.actors]);
      return void this.add([...order], result);
    }
    const kept = run.actors.filter((actor) => {
      const outcome = run.outcomes[actor];
      return outcome?.status !== 'rejected' || !isRefusal(outcome.reason);
    });
    const casts = kept.length < run.actors.length ? [kept, run.actors] : [kept];
    const comparison = (): Comparison =>
      remembered(this.comparisons, kept.join(), () => {
        const isCandidate = ({ order }: Serial): boolean =>
          casts.some((one) => isSameCast(one, order));
        return new Comparison([...this.serials.values()].filter(isCandidate));
      });
    if (comparison().explains(result)) return undefined;
    // Twice, and after the schedule itself, so that a clock which has ticked since shows as one.
    for (const cast of [...casts, ...casts]) {
      for (const order of ordersOf(cast)) {
        this.add(order, await resultOf(await this.runInOrder(order), this.stage, this.names));
        if (comparison().explains(result))
          return void this.warnOf(comparison().noise.suspects(result));
      }
    }
    const nearest = comparison()
      .serials.filter(({ order }) => order.length === kept.length)
      .map((one) => [`Against ${this.label(one.order)}:`, ...comparison().differences(one, result)])
      .sort((a, b) => a.length - b.length || (at(a, 0) < at(b, 0) ? -1 : 1));
    return {
      headline: 'No serial run of the actors ends as this order does.',
      details: nearest.slice(0, MOST_ORDERS).flat(),
    };
  }

  private add(order: readonly number[], result: Result): void {
    const serial = this.serials.get(order.join()) ?? { order, results: [] };
    const [first = result] = serial.results;
    if (first.facts.length !== result.facts.length) {
      throw cannotExplore(
        `Two runs of ${this.label(order)} left different numbers of rows, so the actors do not repeat ` +
          'themselves. Have `setUp` empty every mapped table that they add to.',
      );
    }
    serial.results.push(result);
    this.serials.set(order.join(), serial);
    this.comparisons.clear();
  }

  private warnOf(suspects: readonly string[]): void {
    const places = suspects.filter((place) => !this.warned.has(place));
    for (const place of places) this.warned.add(place);
    if (places.length === 0) return;
    this.stage.runtime.warn(
      cannotExplore(
        `Two runs of one order differ in ${some(places)}, so \`explore\` took those numbers for ` +
          'generated and did not compare them. If they are not, have `setUp` reset them.',
      ),
    );
  }

  private label(order: readonly number[]): string {
    const names = order.map((actor) => this.names[actor]);
    return names.length > 1 ? names.join(', then ') : names[0] ? `${names[0]} alone` : 'no actor';
  }
}

function isSameCast(one: readonly number[], other: readonly number[]): boolean {
  return one.length === other.length && one.every((actor) => other.includes(actor));
}

/** Whether the database turned it away, also where the actor's own error has that as its cause. */
function isRefusal(error: unknown, depth = 0): boolean {
  if (error instanceof AmbitError && REFUSALS.includes(error.code)) return true;
  return isObject(error) && 'cause' in error && depth < 10 && isRefusal(error.cause, depth + 1);
}

function* ordersOf(actors: readonly number[]): Generator<number[]> {
  if (actors.length === 0) yield [];
  for (const first of actors)
    for (const rest of ordersOf(actors.filter((actor) => actor !== first))) yield [first, ...rest];
}
