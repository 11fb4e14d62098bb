import type { Ambit } from '../../api/ambit.js';
import type { TimelineEntry } from '../../api/timeline.js';
import { ambientRequest } from '../../engine/unit/ambient.js';
import type { PluginHooks } from '../../engine/unit/plugin.js';
import { describeEntry } from './describe-entry.js';
import type { Operation, Summary } from './operation.js';
import { clip } from './show-value.js';

const MAX_STEPS = 300;
const MAX_OF_A_TYPE = 60;
/** Of JSON, in one operation. */
const MAX_CHARACTERS = 100_000;

interface Recording extends Operation {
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
    return found && { summary: found.summary, steps: found.steps, omitted: found.omitted };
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
    const full = recording.steps.length >= MAX_STEPS || recording.characters >= MAX_CHARACTERS;
    if (full && entry.type !== 'end') return void recording.omitted++;
    // The outcome is always kept. That of an attempt which is retried gives way to the next one's.
    if (full && recording.steps.at(-1)?.type === 'end') recording.steps.pop();
    // Many steps of one kind must leave room for the commit's.
    const seen = (recording.counts[entry.type] = (recording.counts[entry.type] ?? 0) + 1);
    if (seen > MAX_OF_A_TYPE && entry.type !== 'end') return void recording.omitted++;
    const content = describeEntry(entry, this.secret);
    recording.steps.push({ ...content, at: entry.at - (content.ms ?? 0) - recording.began });
    recording.characters += JSON.stringify(content).length;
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
