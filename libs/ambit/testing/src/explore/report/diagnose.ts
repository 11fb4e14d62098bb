import { at } from '@ambit/core/internal';
import type { Run } from '../run/execution.js';
import { failureOf, type Trip } from '../run/trip.js';
import { actionsOf, type Action } from './actions.js';
import { showError } from './words.js';

export interface Diagnosis {
  readonly pattern: string;
  readonly cures: readonly string[];
}

interface Deed extends Action {
  readonly trip: Trip;
  /** The step in which it ended. */
  readonly time: number;
  /** For a write, the step in which its transaction committed. */
  readonly committed: number | undefined;
}

/** A read, and another actor's write that made it stale while the reader still ran. */
interface Stale {
  readonly read: Deed;
  readonly write: Deed;
}

const SERIALIZABLE = "Run both with `isolation: 'serializable'` and `retry`.";
const NAMED_LOCK = 'Have both call `await uow.lock(name)`, with one name, before they read.';
const RETRY = 'Pass `retry`, so that the unit that loses runs again.';

/** Names the usual pattern that a schedule fits. It is advice, drawn from the trips alone. */
export function diagnose(run: Run, names: readonly string[]): Diagnosis {
  if (run.isSerial) {
    return {
      pattern: 'This takes no race: the actors ran one after another.',
      cures: [
        'Look at the code itself, at `check`, and at whether `setUp` resets all that changes.',
      ],
    };
  }
  const deeds = deedsOf(run);
  // A unit that was refused wrote nothing on the strength of what it had read.
  const stale = staleReads(deeds).filter(({ read }) => !read.trip.visit?.trips.some(failureOf));
  return (
    deadlock(run, names) ??
    anomaly(stale, deeds, names) ??
    refusal(run, names) ?? {
      pattern: "One actor saw, or acted on, another's work half done.",
      cures: ['Put what belongs together in one `ambit.run`.', NAMED_LOCK, SERIALIZABLE],
    }
  );
}

function deedsOf({ steps }: Run): Deed[] {
  const ended = steps.flatMap(({ trip, waited, woken }, time) =>
    [...(waited ? [] : [trip]), ...woken].map((each) => ({ trip: each, time })),
  );
  const succeeded = ended.filter(({ trip }) => trip.answer?.status === 'fulfilled');
  return succeeded.flatMap(({ trip, time }) => {
    const commit = succeeded.find(
      (other) => other.trip.visit === trip.visit && /^(commit|prepare)$/.test(other.trip.method),
    );
    const committed = trip.visit ? commit?.time : time;
    return actionsOf(trip).map((action) => ({ ...action, trip, time, committed }));
  });
}

function isRead({ kind, isSearch = false }: Deed): boolean {
  return kind === 'read' || isSearch;
}

function isWrite({ kind, committed }: Deed): boolean {
  return committed !== undefined && ['insert', 'update', 'delete'].includes(kind);
}

function overlap(one: Action, other: Action): boolean {
  if (!one.tables?.some((table) => other.tables?.includes(table))) return false;
  return !one.keys || !other.keys || one.keys.some((key) => other.keys?.includes(key));
}

function staleReads(deeds: readonly Deed[]): Stale[] {
  return deeds.filter(isRead).flatMap((read) => {
    const { actor } = read.trip;
    const end = deeds.findLast(({ trip }) => trip.actor === actor)?.time ?? 0;
    const isMeanwhile = ({ committed = -1, trip }: Deed): boolean =>
      trip.actor !== actor && committed >= read.time && committed <= end;
    return deeds
      .filter((write) => isWrite(write) && isMeanwhile(write) && overlap(read, write))
      .filter(({ kind }) => !read.isLocked || kind === 'insert')
      .map((write) => ({ read, write }));
  });
}

function anomaly(
  stale: readonly Stale[],
  deeds: readonly Deed[],
  names: readonly string[],
): Diagnosis | undefined {
  const found = stale.find(({ write }) => write.kind === 'insert') ?? stale[0];
  if (!found) return undefined;
  const { read, write } = found;
  const [reader, writer] = [read, write].map(({ trip }) => at(names, trip.actor));
  const own = deeds.filter(({ trip, time }) => trip.actor === read.trip.actor && time > read.time);
  const ownWrites = [read, ...own].filter(isWrite);
  const { subject } = read;
  const lock = (mode: string): string =>
    read.isSql
      ? `End the select with \`for ${mode}\`.`
      : `Load ${read.isSearch ? `each ${subject} that the rule rests on` : subject} with \`lock: '${mode}'\`.`;

  // A later unit writes nothing if the stale value leads to the one that is stored by then.
  const isTakenUp = own.some(
    (later) =>
      later.trip.visit !== read.trip.visit &&
      later.trip.visit?.options.readOnly === false &&
      overlap(later, read),
  );
  if (ownWrites.length === 0 && !isTakenUp) {
    if (!own.some(isRead)) return undefined;
    return {
      pattern: `Read skew: ${reader} read once before ${writer}'s commit and once after it, and so saw a state that never was.`,
      cures: [
        "Read with `ambit.read(work, { snapshot: true })`, or in a unit with `isolation: 'repeatable-read'`.",
        'Load both in one call, such as `getMany`.',
      ],
    };
  }
  if (ownWrites.every(({ trip }) => trip.visit !== read.trip.visit)) {
    return {
      pattern: `A decision across units: ${reader} read ${subject} in one scope and acted on it in another, and ${writer} committed in between.`,
      cures: [
        'Read and write in one `ambit.run`.',
        'Pass the version that was read to the later load, as `expectedVersion`.',
      ],
    };
  }
  if (write.kind === 'insert' && read.isSearch) {
    return {
      pattern: `A phantom: ${reader} searched ${subject}, ${writer} added one, and ${reader} acted on the old answer. No row lock covers a row that is not there yet.`,
      cures: ['Add a unique constraint, if the rule is "at most one".', NAMED_LOCK, SERIALIZABLE],
    };
  }
  const overwrites = ownWrites.some((mine) => mine.isBlind && overlap(mine, read));
  if (overwrites && !read.isSearch && (read.isSql || read.keys?.length === 1)) {
    return {
      pattern: `A lost update: ${reader} read ${subject}, ${writer} changed it, and ${reader} wrote over that with a statement that no version check guards.`,
      cures: [
        'Compute the value in the statement, as `set n = n + 1` and `row.n.plus(1)` do.',
        lock('update'),
        "Run both with `isolation: 'repeatable-read'` and `retry`.",
      ],
    };
  }
  const isMutual = deeds.some(
    (theirs) =>
      theirs.trip.visit === write.trip.visit &&
      isRead(theirs) &&
      ownWrites.some((mine) => overlap(theirs, mine) && theirs.time <= (mine.committed ?? 0)),
  );
  if (isMutual) {
    return {
      pattern: `Write skew: ${reader} and ${writer} each read what the other then changed. They wrote different rows, so no version check failed.`,
      cures: [lock('update'), NAMED_LOCK, SERIALIZABLE],
    };
  }
  return {
    pattern: `A decision on what was only read: ${reader} read ${subject}, ${writer} changed it, and ${reader} committed. A commit checks only what it writes.`,
    cures: [
      ...(read.isSql ? [] : [`${lock('optimistic')} The commit then checks it too.`]),
      `${lock('share')} Whoever changes it then waits.`,
      NAMED_LOCK,
    ],
  };
}

function deadlock({ steps }: Run, names: readonly string[]): Diagnosis | undefined {
  const trips = steps.map(({ trip }) => trip);
  const victim = trips.findLast((trip) => failureOf(trip)?.reason === 'deadlock');
  if (!victim) return undefined;
  const later = trips.slice(trips.indexOf(victim) + 1);
  if (later.some((trip) => isCommitBy(victim.actor, trip))) return undefined;
  return {
    pattern: `A deadlock: the actors took their locks in different orders, and ${names[victim.actor]} was rolled back.`,
    cures: [
      "Take the locks in one order everywhere, as one `getMany(ids, { lock: 'update' })` does.",
      'Have both call `await uow.lock(name)`, with one name, before any other lock.',
      RETRY,
    ],
  };
}

function isCommitBy(actor: number, trip: Trip): boolean {
  return trip.actor === actor && trip.method === 'commit' && trip.answer?.status === 'fulfilled';
}

function refusal({ steps, outcomes }: Run, names: readonly string[]): Diagnosis | undefined {
  const refused = steps.findLast(
    ({ trip }) => failureOf(trip) && outcomes[trip.actor]?.status === 'rejected',
  )?.trip;
  const error = refused && failureOf(refused);
  if (!refused || !error) return undefined;
  const name = at(names, refused.actor);
  const hasCommitted = steps.some(({ trip }) => isCommitBy(refused.actor, trip));
  const pattern = `A refusal: ${name} lost to another actor, with ${showError(error)}.`;
  const cures = error.code === 'CONFLICT' ? [RETRY, NAMED_LOCK] : [NAMED_LOCK];
  return hasCommitted
    ? {
        pattern: `${pattern} An earlier unit of its own had committed, and that stays.`,
        cures: ['Put what belongs together in one `ambit.run`.', ...cures],
      }
    : {
        pattern: `${pattern} That unit wrote nothing.`,
        cures: [...cures, 'If its caller can handle that, let `check` accept it.'],
      };
}
