import type { TimelineEntry } from '../../api/timeline.js';
import type { EntryContent } from './operation.js';
import { clip } from './show-value.js';

type RoundTrip = Extract<TimelineEntry, { type: 'round-trip' }>;

const MAX_STATEMENTS = 30;
export const MAX_TEXT = 3_000;

export function describeRoundTrip(entry: RoundTrip): EntryContent {
  const { type, statements, database, failure, failedAt = -1, ms } = entry;
  const title = `${verbsOf(statements)} on ${database}`;
  // The statement that failed is shown, however many came before it.
  const first = Math.max(0, Math.min(failedAt + 1, statements.length) - MAX_STATEMENTS);
  const texts = statements.slice(first, first + MAX_STATEMENTS).map((text) => clip(text, MAX_TEXT));
  if (!failure) return { type, title, ms, texts };
  const failed = failedAt >= 0 && failedAt < statements.length ? failedAt - first : undefined;
  return { type, title: `${title}: ${outcomeOf(entry)}`, ms, texts, failed, tone: 'bad' };
}

// Ambit's own checks raise by a cast that fails, so their SQLSTATE says nothing of the cause.
function outcomeOf({ failure, code = 'DATABASE' }: RoundTrip): string {
  if (code === 'CONFLICT') return 'conflict';
  return `failed (${code === 'DATABASE' ? failure : code})`;
}

/** `BEGIN, UPDATE, COMMIT`. A `WITH` goes by the write inside it, if it has one. */
function verbsOf(statements: readonly string[]): string {
  const verbs = statements.slice(0, MAX_STATEMENTS).map((text) => {
    const [first = 'SQL'] = /[a-z]+/i.exec(text) ?? [];
    const write = /^with$/i.test(first) && /\(\s*(insert|update|delete)\b/i.exec(text)?.[1];
    return clip(write || first, 12).toUpperCase();
  });
  const rest = statements.length - verbs.length;
  return verbs.join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}
