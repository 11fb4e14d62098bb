import type { EntityModel, Row } from '@ambit/core/internal';
import { rootKinds, type PastEntry } from './trail.js';

/** What the versions say. A period is named by how many entries came before it. */
export interface Versions {
  /** The root's version in the period that was asked for, if that is certain. */
  readonly version: string | undefined;
  /** Whether the version shows a write with no entry, which may have come after the date. */
  readonly hasLaterGap: boolean;
  /** Whether it shows another that may have come before the date, and that the later one may have undone. */
  readonly hasGapsAround: boolean;
}

/**
 * Follows a version that counts up. An entry that has none raised it by one for each flush, so a
 * run of those shows no gap, and gives a version only if each can have raised it just once.
 */
export function followVersions(
  root: EntityModel,
  trail: readonly PastEntry[],
  present: Row[number],
  period: number,
): Versions {
  const missing = { before: 0, during: 0, after: 0 };
  let version: bigint | undefined;
  let known: { readonly version: bigint; readonly period: number } | undefined;
  const see = (text: Row[number], now: number): void => {
    if (text == null) return;
    known = { version: BigInt(text), period: now };
    if (now === period) version = known.version;
  };
  const reach = (text: Row[number], now: number): void => {
    if (text != null && known) {
      const excess = Math.abs(Number(BigInt(text) - known.version) - (now - known.period));
      const when = now === period ? 'during' : now < period ? 'before' : 'after';
      if (known.period === now) missing[when] += excess;
      if (excess === 0 && known.period <= period && period <= now)
        version = known.version + BigInt(period - known.period);
    }
    see(text, now);
  };
  trail.forEach((entry, now) => {
    reach(entry.version?.from, now);
    const kinds = rootKinds(entry, root);
    if (kinds.includes('delete')) known = undefined;
    else if (kinds.includes('insert')) known = { version: 0n, period: now };
    see(entry.version?.to, now + 1);
  });
  reach(present, trail.length);
  const { before, during, after } = missing;
  const hasLaterGap = during + after > 0;
  return {
    version: during > 0 ? undefined : version?.toString(),
    hasLaterGap,
    hasGapsAround: hasLaterGap && before + during > 0 && before + during + after > 1,
  };
}
