import { inspect } from 'node:util';
import { at } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { Run } from '../run/execution.js';
import type { Trip } from '../run/trip.js';
import { actionsOf, type Watched } from './actions.js';
import { diagnose } from './diagnose.js';
import { showError, showOutcome } from './words.js';

const WIDTH = 100;
const NARROWEST = 24;
const MOST_ACTIONS = 8;
/** What a line should not be broken in. */
const PHRASE = /(?:→ )?(?:\S+ )?\{[^{}]*\}|`[^`]*`|→ \S+(?: rows?)?/g;

/** Why a schedule fails. */
export interface Finding {
  readonly headline: string;
  /** Lines that follow the steps. */
  readonly details?: readonly string[];
  readonly cause?: unknown;
}

/** Some lines of one actor's column. */
interface Cell {
  readonly step: number | undefined;
  readonly actor: number;
  readonly lines: readonly string[];
}

export function raceFound(run: Run, names: readonly string[], finding: Finding): AmbitError {
  const { headline, details = [], cause } = finding;
  const schedule = run.steps.map(({ trip }) => at(names, trip.actor));
  const { pattern, cures } = diagnose(run, names);
  const paragraphs = [
    [headline],
    columns(names, cellsOf(run)),
    details,
    wrap(pattern, WIDTH, ''),
    [
      cures.length > 1 ? 'The usual cures, of which one is enough:' : 'What to do:',
      ...cures.flatMap((cure) => wrap(`- ${cure}`, WIDTH, '  ')),
    ],
    [`To run this order again, pass replay: [${asCode(schedule).join(', ')}]`],
  ];
  const message = paragraphs.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : []));
  return new AmbitError('RACE_FOUND', message.join('\n\n'), { cause, schedule });
}

/** The items of an array literal, in which a long run of one name takes one. */
function asCode(schedule: readonly string[]): string[] {
  const starts = [...schedule.keys()].filter((n) => schedule[n] !== schedule[n - 1]);
  return starts.flatMap((start, n) => {
    const [name, count] = [inspect(schedule[start]), (starts[n + 1] ?? schedule.length) - start];
    return count > 4 ? `...Array(${count}).fill(${name})` : Array<string>(count).fill(name);
  });
}

function cellsOf({ steps, outcomes }: Run): Cell[] {
  const changes = steps.flatMap(({ trip }) => actionsOf(trip).flatMap((one) => one.changes ?? []));
  const watched: Watched = ({ family }) => [
    ...new Set(changes.flatMap(({ model, fields }) => (model.family === family ? fields : []))),
  ];
  const begun = new Set<Trip['visit']>([undefined]);
  const cells = steps.flatMap(({ trip, waited, woken, ended }, index): Cell[] => {
    const opening = begun.has(trip.visit) ? [] : openingOf(trip, begun);
    begun.add(trip.visit);
    const own = waited ? waitOf(trip) : answerOf(trip, watched);
    return [
      { step: index + 1, actor: trip.actor, lines: [...opening, ...own] },
      ...woken.map((one) => ({
        step: undefined,
        actor: one.actor,
        lines: one.answer?.status === 'rejected' ? [failure(one)] : resumptionOf(one, watched),
      })),
      ...ended.map(outcomeOf),
    ];
  });
  function outcomeOf(actor: number): Cell {
    const outcome = outcomes[actor] as PromiseSettledResult<unknown>;
    return { step: undefined, actor, lines: [`⇒ ${showOutcome(outcome)}`] };
  }
  const early = [...outcomes.keys()].filter(
    (actor) => !steps.some(({ ended }) => ended.includes(actor)),
  );
  return [...early.map(outcomeOf), ...cells];
}

/** What is worth saying of the scope that a trip is the first of. */
function openingOf({ visit, scope }: Trip, begun: ReadonlySet<Trip['visit']>): string[] {
  if (!visit) return [];
  const { isolation, interrupt, readOnly } = visit.options;
  // The attempts of one operation share their deadline.
  const isRetry = [...begun].some(
    (one) => one?.options.interrupt === interrupt && one.trips[0]?.store === visit.trips[0]?.store,
  );
  if (isRetry) return ['(tries again)'];
  const level = readOnly ? 'a snapshot' : isolation;
  const notes = [scope, isolation === 'read-committed' ? undefined : level].filter(Boolean);
  return notes.length > 0 ? [`(${notes.join(', ')})`] : [];
}

function linesOf(trip: Trip, answered: Watched | undefined): string[] {
  const actions = actionsOf(trip);
  const shown = actions.length > MOST_ACTIONS ? MOST_ACTIONS - 2 : actions.length;
  const lines = actions.slice(0, shown).map((action) => action.describe(answered));
  if (shown === actions.length) return lines;
  const last = at(actions, actions.length - 1).describe(answered);
  return [...lines, `… and ${actions.length - shown - 1} more`, last];
}

function attemptOf(trip: Trip): string[] {
  return linesOf(trip, undefined).map((line) => (line === 'commits' ? 'tries to commit' : line));
}

function waitOf(trip: Trip): string[] {
  return [...attemptOf(trip), '… waits for a lock'];
}

function answerOf(trip: Trip, watched: Watched): string[] {
  if (trip.answer?.status === 'fulfilled') return linesOf(trip, watched);
  return [...attemptOf(trip), failure(trip)];
}

function resumptionOf(trip: Trip, watched: Watched): string[] {
  const before = attemptOf(trip);
  return ['… gets the lock', ...linesOf(trip, watched).filter((line) => !before.includes(line))];
}

function failure({ answer }: Trip): string {
  return `✗ fails: ${showError((answer as PromiseRejectedResult).reason)}`;
}

function columns(names: readonly string[], cells: readonly Cell[]): string[] {
  const margin = String(cells.findLast(({ step }) => step)?.step ?? 0).length + 2;
  const widest = Math.max(NARROWEST, Math.floor((WIDTH - margin) / names.length) - 3);
  const wrapped = cells.map((cell) => ({
    ...cell,
    lines: cell.lines.flatMap((line) => wrap(line, widest, '  ')),
  }));
  const widths = names.map((name, column) => {
    const lines = wrapped.flatMap(({ actor, lines }) => (actor === column ? lines : []));
    return lines.reduce((width, line) => Math.max(width, line.length), name.length);
  });
  const row = (label: string, texts: readonly string[]): string => {
    const padded = widths.map((width, column) => (texts[column] ?? '').padEnd(width));
    return (label.padEnd(margin) + padded.join(' | ')).trimEnd();
  };
  return [
    row('', names),
    ' '.repeat(margin) + widths.map((width) => '-'.repeat(width)).join('-+-'),
    ...wrapped.flatMap(({ step, actor, lines }) =>
      lines.map((line, n) =>
        row(n === 0 && step ? String(step) : '', names.map(() => '').with(actor, line)),
      ),
    ),
  ];
}

function wrap(text: string, width: number, indent: string): string[] {
  const lines: string[] = [];
  let rest = text;
  while (rest.length > width) {
    const whole = rest.replace(PHRASE, (phrase) => 'x'.repeat(phrase.length));
    const between = whole.lastIndexOf(' ', width);
    const space = between > width / 3 ? between : rest.lastIndexOf(' ', width);
    const cut = space > indent.length ? space : width;
    lines.push(rest.slice(0, cut));
    rest = indent + rest.slice(cut).trimStart();
  }
  return [...lines, rest];
}
