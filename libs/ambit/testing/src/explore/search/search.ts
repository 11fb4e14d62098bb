import { isDeepStrictEqual } from 'node:util';
import { conflict, tableOf, type Footprint, type Rows } from './footprint.js';

const MAX_STATES = 200_000;
const TRIES = 10;

/** What each actor is held before, in words that are the same in each run. */
export type Pending = readonly (string | undefined)[];

export interface Move {
  readonly actor: number;
  readonly footprint: Footprint;
  /** How it went, in words that are the same in each run. */
  readonly result: string;
  readonly next: Pending;
  /** The server had a say, so the same order may go another way. */
  readonly contested: boolean;
}

export interface Trace {
  readonly first: Pending;
  readonly moves: readonly Move[];
}

/** An actor that did two things after the same history. */
export interface Divergence {
  readonly actor: number;
  readonly before: string | undefined;
  readonly now: string | undefined;
}

/** A move with the moves that led to it. In any order that has those, the actor makes it again. */
interface Event extends Move {
  readonly id: number;
  /** The actor's own move before it. */
  readonly previous: Event | undefined;
  /** For each other actor, the last move that conflicts with it. */
  readonly causes: readonly (Event | undefined)[];
}

/** The events so far, whatever their order. */
interface State {
  readonly latest: readonly (Event | undefined)[];
  readonly next: Pending;
  /** One way to get here. */
  readonly from?: { readonly state: State; readonly actor: number };
}

/** A step to take from a state, or with no actor the end of a schedule. */
interface Branch {
  readonly state: State;
  readonly actor: number | undefined;
  tries: number;
}

/**
 * Chooses the schedules. It walks all orders on the events that runs have shown, those with the
 * fewest interruptions first, and asks for a run wherever it meets something that none has shown.
 * So no two runs differ only in the order of steps that do not conflict.
 */
export class Search {
  /** It stopped, since there are too many orders even to walk. */
  isOverwhelmed = false;
  private readonly traces: Trace[] = [];
  /** The tables whose rows get other keys in each run. */
  private readonly unstable = new Set<string>();
  private events = new Map<Event | number, Event[]>();
  private eventCount = 0;
  private ran = new Set<string>();
  private seen = new Set<string>();
  /** The branches with the fewest interruptions, and those with one more. */
  private queue: Branch[] = [];
  private later: Branch[] = [];
  private position = 0;

  /** The actors to let go, for a run that will show something new. `undefined` if none would. */
  nextPlan(): number[] | undefined {
    if (this.traces.length === 0) return [];
    for (; this.seen.size <= MAX_STATES; this.position++) {
      if (this.position === this.queue.length)
        [this.queue, this.later, this.position] = [this.later, [], 0];
      const branch = this.queue[this.position];
      if (!branch) return undefined;
      const { state, actor } = branch;
      const events = actor === undefined ? [] : this.eventsAt(state, actor);
      const isKnown = actor === undefined ? this.ran.has(keyOf(state)) : events.length > 0;
      // Only a contested step can keep a run from where it was sent.
      if (!isKnown && branch.tries++ < TRIES)
        return actor === undefined ? pathTo(state) : [...pathTo(state), actor];
      for (const event of events) this.reach(after(state, event));
    }
    this.isOverwhelmed = true;
    return undefined;
  }

  learn(trace: Trace): Divergence | undefined {
    const [{ first } = trace] = this.traces;
    const divergence = divergenceOf(first, trace.first);
    if (divergence) return divergence;
    this.traces.push(trace);
    let found = this.traces.length === 1 ? 'start over' : this.add(trace);
    while (found === 'start over') {
      [this.events, this.ran, this.seen] = [new Map(), new Set(), new Set()];
      [this.queue, this.later, this.position] = [[], [], 0];
      this.reach(start(first));
      found = undefined;
      for (const each of this.traces) found ??= this.add(each);
    }
    return found as Divergence | undefined;
  }

  private add({ first, moves }: Trace): Divergence | 'start over' | undefined {
    let state = start(first);
    for (const move of moves) {
      const known = this.eventsAt(state, move.actor);
      let event = known.find((one) => !differenceOf(one, move));
      const [expected = event] = event ? [] : known;
      if (expected && this.noteUnstableKeys(expected.footprint, move.footprint))
        return 'start over';
      if (expected && !event && !move.contested) return differenceOf(expected, move);
      if (!event) {
        const previous = state.latest[move.actor];
        event = { ...move, id: this.eventCount++, previous, causes: this.causesOf(state, move) };
        const siblings = this.events.get(previous ?? move.actor) ?? [];
        this.events.set(previous ?? move.actor, [...siblings, event]);
      }
      state = after(state, event);
    }
    this.ran.add(keyOf(state));
    return undefined;
  }

  private reach(state: State): void {
    const last = state.from?.actor;
    const running = state.next[last ?? -1] === undefined ? undefined : last;
    const key = `${keyOf(state)}:${running}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    const ready = [...state.next.keys()].filter((actor) => state.next[actor] !== undefined);
    for (const actor of ready.length > 0 ? ready : [undefined]) {
      const interrupts = running !== undefined && actor !== running;
      (interrupts ? this.later : this.queue).push({ state, actor, tries: 0 });
    }
  }

  private eventsAt(state: State, actor: number): Event[] {
    const candidates = this.events.get(state.latest[actor] ?? actor) ?? [];
    return candidates.filter((event) =>
      this.causesOf(state, event).every((cause, other) => cause === event.causes[other]),
    );
  }

  private causesOf({ latest }: State, { actor, footprint }: Move): (Event | undefined)[] {
    const hasStableKeys = (table: string): boolean => !this.unstable.has(table);
    return latest.map((event, other) => {
      if (other === actor) return undefined;
      while (event && !conflict(event.footprint, footprint, hasStableKeys)) event = event.previous;
      return event;
    });
  }

  private noteUnstableKeys(one: Footprint, other: Footprint): boolean {
    const { size } = this.unstable;
    const named = (rows: Footprint['writes']): Rows[] =>
      typeof rows === 'object' ? [...rows] : [];
    for (const side of ['reads', 'writes'] as const) {
      const [ones, others] = [named(one[side]), named(other[side])];
      for (const table of new Set([...ones, ...others].map(tableOf))) {
        const keysOf = (rows: Rows[]): Set<unknown> =>
          new Set(rows.filter((row) => tableOf(row) === table).map(({ key }) => key));
        if (!isDeepStrictEqual(keysOf(ones), keysOf(others))) this.unstable.add(table);
      }
    }
    return this.unstable.size > size;
  }
}

function start(first: Pending): State {
  return { latest: first.map(() => undefined), next: first };
}

function after(state: State, event: Event): State {
  const { actor } = event;
  return {
    latest: state.latest.with(actor, event),
    next: movesOthers(event) ? event.next : state.next.with(actor, event.next[actor]),
    from: { state, actor },
  };
}

function movesOthers({ footprint }: Move): boolean {
  return footprint.writes === 'all';
}

function keyOf({ latest }: State): string {
  return latest.map((event) => event?.id).join();
}

function pathTo(state: State): number[] {
  const path: number[] = [];
  for (let { from } = state; from; { from } = from.state) path.push(from.actor);
  return path.reverse();
}

function differenceOf(known: Move, move: Move): Divergence | undefined {
  const { actor } = move;
  if (known.result !== move.result) return { actor, before: known.result, now: move.result };
  const expected = movesOthers(known) ? known.next : move.next.with(actor, known.next[actor]);
  return divergenceOf(expected, move.next);
}

function divergenceOf(before: Pending, now: Pending): Divergence | undefined {
  const actor = before.findIndex((pending, index) => pending !== now[index]);
  return actor < 0 ? undefined : { actor, before: before[actor], now: now[actor] };
}
