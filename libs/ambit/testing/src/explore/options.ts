import {
  checkOneOf,
  checkOptionNames,
  checkWhole,
  invalidOption,
  isObject,
} from '@ambit/core/internal';

const MOST_ACTORS = 8;

/** The code that races, by the names that the report shows. */
export type Actors = Readonly<Record<string, () => unknown>>;

/** How each actor ended. */
export type Outcomes<Cast extends Actors> = {
  readonly [Name in keyof Cast]: PromiseSettledResult<Awaited<ReturnType<Cast[Name]>>>;
};

export interface ExploreOptions<Cast extends Actors = Actors> {
  /** Runs before each schedule. It must put back all that the actors change. */
  readonly setUp?: (() => unknown) | undefined;
  /** Two to eight. */
  readonly actors: Cast;
  /** Runs after each schedule, and throws or gives `false` if it ended wrongly. Without it, each must end as some serial order does. */
  readonly check?: ((outcomes: Outcomes<Cast>) => unknown) | undefined;
  /** The most schedules to run. The default is 1,000. */
  readonly limit?: number | undefined;
  /** Runs only this order: the `schedule` of a `RACE_FOUND`. */
  readonly replay?: readonly string[] | undefined;
  /** Also runs the orders that the store cannot tell apart, for actors that share something else. */
  readonly exhaustive?: boolean | undefined;
  /** How long an actor may take from one trip to its next, in ms, before it counts as hung. The default is 4,000. */
  readonly timeout?: number | undefined;
}

export interface Exploration {
  /** How many orders were run and judged. */
  readonly schedules: number;
  /** Whether they stand for every order. It is false when `limit` stopped it, and for a replay. */
  readonly complete: boolean;
}

export function checkExploreOptions(options: ExploreOptions): void {
  const known = ['setUp', 'actors', 'check', 'limit', 'replay', 'exhaustive', 'timeout'];
  checkOptionNames(options, known);
  const { actors, replay } = options;
  const works = isObject(actors) ? Object.values(actors) : [];
  if (
    works.length < 2 ||
    works.length > MOST_ACTORS ||
    works.some((one) => typeof one !== 'function')
  ) {
    const expected = `an object of 2 to ${MOST_ACTORS} functions, such as { ann: () => …, bob: () => … }`;
    throw invalidOption('actors', actors, expected);
  }
  for (const name of ['setUp', 'check'] as const) {
    if (options[name] !== undefined && typeof options[name] !== 'function')
      throw invalidOption(name, options[name], 'a function');
  }
  checkWhole('limit', options.limit === Infinity ? undefined : options.limit, 1);
  checkWhole('timeout', options.timeout, 1);
  checkOneOf('exhaustive', options.exhaustive, [true, false]);
  if (replay === undefined) return;
  const isName = (name: unknown): boolean => Object.keys(actors).includes(name as string);
  if (!Array.isArray(replay) || replay.length === 0 || !replay.every(isName))
    throw invalidOption(
      'replay',
      replay,
      "the `schedule` of a `RACE_FOUND`: a list of actors' names",
    );
}
