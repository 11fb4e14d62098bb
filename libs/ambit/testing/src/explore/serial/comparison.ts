import { isDeepStrictEqual } from 'node:util';
import { at } from '@ambit/core/internal';
import { Noise } from './noise.js';
import type { Fact, Result } from './result.js';

const MOST_FACTS = 4;

/** The runs of some actors, one after another. */
export interface Serial {
  readonly order: readonly number[];
  readonly results: Result[];
}

/** Holds a schedule's result against those of some serial orders. */
export class Comparison {
  readonly noise: Noise;
  private readonly texts = new Map<string, string[]>();

  constructor(readonly serials: readonly Serial[]) {
    this.noise = new Noise(serials.map(({ results }) => results));
  }

  explains(result: Result): boolean {
    return [false, true].some((guessing) => {
      const ours = new Map<number, string[]>();
      return this.serials.some(({ order, results }) => {
        const textsOf = (facts: readonly Fact[]): string[] =>
          this.noise.textsOf(facts, guessing).sort();
        return isDeepStrictEqual(
          remembered(ours, order.length, () => textsOf(factsOf(result, order))),
          remembered(this.texts, `${order} ${guessing}`, () => textsOf(at(results, 0).facts)),
        );
      });
    });
  }

  /** Lines for what only the schedule has, and then for what only the serial order has. */
  differences({ order, results }: Serial, result: Result): string[] {
    const [ours, theirs] = [factsOf(result, order), at(results, 0).facts];
    // Keys are named for their rows, so with names one difference shows in all that point at it.
    const [plain, named] = [0, undefined].map((rounds) => [
      ...listed('here: ', this.only(ours, theirs, rounds)),
      ...listed('there:', this.only(theirs, ours, rounds)),
    ]) as [string[], string[]];
    return plain.length > 0 ? plain : named;
  }

  private only(facts: readonly Fact[], others: readonly Fact[], rounds?: number): string[] {
    const rest = this.noise.textsOf(others, false, rounds);
    return this.noise
      .textsOf(facts, false, rounds)
      .flatMap((text, n) => {
        if (!rest.includes(text)) return at(facts, n).show((leaf) => this.noise.isGenerated(leaf));
        rest.splice(rest.indexOf(text), 1);
        return [];
      })
      .sort();
  }
}

export function remembered<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as Value;
}

function factsOf({ facts }: Result, actors: readonly number[]): Fact[] {
  return facts.filter(({ actor }) => actor === undefined || actors.includes(actor));
}

function listed(side: string, facts: readonly string[]): string[] {
  const more = facts.length > MOST_FACTS ? [`${facts.length - MOST_FACTS} more`] : [];
  return [...facts.slice(0, MOST_FACTS), ...more].map((fact) => `  ${side} ${fact}`);
}
