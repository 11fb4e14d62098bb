import type { TimelineChange, TimelineEntry } from '../../api/timeline.js';
import { messageOf } from '../../base/report.js';
import { classNameOf } from '../../model/merged-class.js';
import { RETRY_ADVICE } from '../../port/conflict.js';
import { describeRoundTrip, MAX_TEXT } from './describe-round-trip.js';
import type { ChangeView, EntryContent } from './operation.js';
import { clip, HIDDEN, isSecret, showFields, showValue } from './show-value.js';

const MAX_CHANGES = 50;
const MAX_KEYS = 5;

const ENDINGS = {
  committed: { title: 'Committed', tone: 'good' },
  read: { title: 'Ended', tone: 'good' },
  'rolled-back': { title: 'Rolled back', tone: 'bad' },
  failed: { title: 'Failed', tone: 'bad' },
  unknown: { title: 'Outcome unknown', tone: 'bad' },
} as const;

/** An entry as text of bounded size, which keeps no object of the application alive. */
export function describeEntry(entry: TimelineEntry, secret: RegExp): EntryContent {
  const { type, unit } = entry;
  switch (entry.type) {
    case 'begin': {
      const title = unit.kind === 'read' ? 'Read scope' : `Attempt ${unit.attempt}`;
      return { type, title: `${title}, ${unit.isolation.replace('-', ' ')}` };
    }
    case 'scope': {
      const how = entry.propagation === 'nested' ? 'in a savepoint' : 'joined the unit';
      const title = `${clip(entry.name ?? 'A scope')} ${how}${entry.failed ? ', and failed' : ''}`;
      return { type, title, ms: entry.ms, tone: entry.failed ? 'bad' : undefined };
    }
    case 'load': {
      const keys = entry
        .values()
        .slice(0, MAX_KEYS)
        .map((key) => key.join('/'));
      const ids = isSecret(entry.aggregate, secret) ? HIDDEN : clip(keys.join(', '));
      const more = entry.asked > MAX_KEYS ? ` and ${entry.asked - MAX_KEYS} more` : '';
      const lock = entry.lock ? `, lock ${entry.lock}` : '';
      const title = `${entry.aggregate} ${ids}${more}: ${entry.found} found${lock}`;
      return { type, title, ms: entry.ms };
    }
    case 'changes': {
      const shown = entry.rows > MAX_CHANGES ? `, of which ${MAX_CHANGES} are shown` : '';
      const changes = entry.values(MAX_CHANGES).map((change) => viewOf(change, secret));
      return { type, title: `${count(entry.rows, 'row')} to write${shown}`, changes };
    }
    case 'round-trip':
      return describeRoundTrip(entry);
    case 'pool-wait':
      return { type, title: `Waited for a connection to ${entry.database}`, ms: entry.ms };
    case 'event':
      return { type, title: clip(entry.name), texts: [showFields(entry.values(), secret)] };
    case 'warning':
      return {
        type,
        title: entry.code,
        tone: 'warn',
        texts: [clip(entry.values().message, MAX_TEXT)],
      };
    case 'retry':
      return { type, title: `Retrying in ${entry.delay.toFixed(1)} ms`, tone: 'warn' };
    case 'end': {
      const { title, tone } = ENDINGS[entry.outcome];
      if (!entry.failure) return { type, title, tone };
      const texts = [clip(messageOf(entry.values().error), MAX_TEXT)];
      const content = { type, title: `${title}: ${clip(entry.failure)}`, tone, texts };
      return unit.attempt > 1 ? withoutRetryAdvice(content) : content;
    }
  }
}

/** For the end of an attempt of an operation that has `retry` already. */
export function withoutRetryAdvice<Content extends EntryContent>(end: Content): Content {
  return { ...end, texts: end.texts?.map((text) => text.replace(RETRY_ADVICE, '').trim()) ?? [] };
}

function viewOf(
  { label, aggregate, kind, type, fields }: TimelineChange,
  secret: RegExp,
): ChangeView {
  const root = classNameOf(aggregate);
  const show = (name: string, value: unknown): string =>
    value === undefined ? '' : showValue(`${type}.${name}`, value, secret);
  return {
    aggregate: isSecret(root, secret) ? `${root} ${HIDDEN}` : clip(label),
    kind,
    type,
    fields: Object.entries(fields).map(([name, { from, to }]) => [
      name,
      show(name, from),
      show(name, to),
    ]),
  };
}

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}
