import type { Ambit } from '../../api/ambit.js';
import type { TimelineEntry } from '../../api/timeline.js';
import { ambientRequest } from '../../engine/unit/ambient.js';
import type { PluginHooks } from '../../engine/unit/plugin.js';
import { describeEntry, withoutRetryAdvice } from './describe-entry.js';
import type { EntryView, Operation, Summary } from './operation.js';
import { Rivalry, type Loss } from './rivalry.js';
import { clip } from './show-value.js';

const MAX_STEPS = 300;
const MAX_OF_A_TYPE = 60;
/** Of JSON, in one operation. */
const MAX_CHARACTERS = 100_000;

interface Step extends EntryView {
  readonly loss?: Loss | undefined;
}

interface Recording extends Operation {
  readonly steps: Step[];
  readonly rivalry: Rivalry;
  readonly began: number;
  readonly request: WeakRef<object> | undefined;
  readonly counts: Record<string, number>;
  characters: number;
}

/** Keeps the latest operations of an Ambit. */
export class Recorder implements PluginHooks {
  readonly name = 'inspector';
  private readonly operations = new Map<number, Recording>();
  private readonly muted = new WeakSet<object>();

  constructor(
    private readonly ambit: Ambit,
    private readonly limit: number,
    private readonly secret: RegExp,
    private readonly isIgnored: (name: string) => boolean,
  ) {}

  /** Newest first. */
  list(): Summary[] {
    return [...this.operations.values()].map(({ summary }) => summary).reverse();
  }

  find(id: number): Operation | undefined {
    const found = this.operations.get(id);
    if (!found) return undefined;
    // The loser may hear of a conflict before the winner hears of its commit, so this is asked late.
    const steps = found.steps.map(({ loss, ...step }) =>
      loss ? { ...step, winner: this.winnerOf(loss, found) } : step,
    );
    return { summary: found.summary, steps, omitted: found.omitted };
  }

  /** Leaves out what a request does and has done, such as the sign-in check of the page's own. */
  mute(request: object): void {
    this.muted.add(request);
    for (const [id, recording] of this.operations)
      if (recording.request?.deref() === request) this.operations.delete(id);
  }

  observe(entry: TimelineEntry): void {
    if (entry.type === 'begin' && entry.unit.attempt === 1) this.begin(entry);
    const recording = this.operations.get(entry.unit.operation);
    if (!recording) return;
    tally(recording.summary, entry, entry.at - recording.began);
    const { steps, rivalry } = recording;
    if (entry.type === 'retry') {
      const end = steps.findLastIndex(({ type }) => type === 'end');
      if (steps[end]) steps[end] = withoutRetryAdvice(steps[end]);
    }
    const content = makeRoom(recording, entry) ? describeEntry(entry, this.secret) : undefined;
    rivalry.observe(entry, content);
    if (!content) return void recording.omitted++;
    const at = entry.at - (content.ms ?? 0) - recording.began;
    steps.push({ ...content, at, loss: rivalry.lossAt(entry) });
    recording.characters += JSON.stringify(content).length;
  }

  /** The last that was heard to commit before the loser failed, or else the first after that. */
  private winnerOf(loss: Loss, loser: Recording): EntryView['winner'] {
    let winner: EntryView['winner'];
    let best = -Infinity;
    for (const recording of this.operations.values()) {
      const at = recording === loser ? undefined : recording.rivalry.wonAt(loss);
      if (at === undefined) continue;
      const rank = at <= loss.to ? at : -at;
      if (rank < best) continue;
      const { id, name, user } = recording.summary;
      [winner, best] = [{ id, name, user }, rank];
    }
    return winner;
  }

  private begin({ unit, at }: TimelineEntry): void {
    const request = ambientRequest(this.ambit);
    if (request && this.muted.has(request)) return;
    const { id, kind, parent } = unit;
    const name = unit.name ?? (kind === 'write' ? 'Unit' : 'Read scope');
    if (this.isIgnored(name)) return;
    const counts = { attempts: 0, roundTrips: 0, rows: 0, warnings: 0 };
    this.operations.set(id, {
      summary: {
        id,
        name: clip(name),
        kind,
        parent,
        startedAt: Date.now(),
        outcome: 'running',
        ms: undefined,
        ...counts,
      },
      steps: [],
      rivalry: new Rivalry(),
      omitted: 0,
      began: at,
      request: request && new WeakRef(request),
      counts: {},
      characters: 0,
    });
    const [oldest] = this.operations.keys();
    if (this.operations.size > this.limit) this.operations.delete(oldest as number);
  }
}

/** Whether there is room for the entry. */
function makeRoom({ steps, characters, counts }: Recording, { type }: TimelineEntry): boolean {
  const full = steps.length >= MAX_STEPS || characters >= MAX_CHARACTERS;
  // Many steps of one kind must leave room for the commit's.
  if (type !== 'end') return !full && (counts[type] = (counts[type] ?? 0) + 1) <= MAX_OF_A_TYPE;
  // The outcome is always kept. That of an attempt which is retried gives way to the next one's.
  if (full && steps.at(-1)?.type === 'end') steps.pop();
  return true;
}

function tally(summary: Summary, entry: TimelineEntry, elapsed: number): void {
  if (entry.type === 'round-trip') summary.roundTrips++;
  if (entry.type === 'changes') summary.rows += entry.rows;
  if (entry.type === 'warning') summary.warnings++;
  if (entry.type === 'begin')
    Object.assign(summary, {
      attempts: entry.unit.attempt,
      outcome: 'running',
      ms: undefined,
    });
  if (entry.type !== 'end') return;
  if (entry.outcome === 'rolled-back') summary.rows = 0;
  const { tenant, user } = entry.values();
  Object.assign(summary, {
    outcome: entry.outcome,
    ms: elapsed,
    tenant: tenant && clip(tenant),
    user: user && clip(user),
  });
}
