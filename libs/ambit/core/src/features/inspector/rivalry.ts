import type { TimelineEntry } from '../../api/timeline.js';
import { AmbitError } from '../../base/ambit-error.js';
import { isObject } from '../../base/objects.js';
import { show } from '../../base/show.js';
import type { EntryContent } from './operation.js';
import { clip } from './show-value.js';

/** An aggregate that an attempt found changed, and the time in which that must have happened. */
export interface Loss {
  readonly labels: readonly string[];
  readonly tenant: string | undefined;
  readonly from: number;
  readonly to: number;
}

/** What one operation wrote and when, from which the winner of a conflict can be told. */
export class Rivalry {
  private writes: { readonly at: number; readonly labels: ReadonlySet<string> }[] = [];
  /** When the attempt first asked for each class. */
  private readonly loads = new Map<string, number>();
  private began = 0;
  private commit: { readonly at: number; readonly tenant: string | undefined } | undefined;

  /** `content` is absent for an entry that the inspector does not keep. */
  observe(entry: TimelineEntry, content?: EntryContent): void {
    const { at } = entry;
    if (entry.type === 'begin') {
      [this.began, this.writes] = [at, []];
      this.loads.clear();
    } else if (entry.type === 'load' && !this.loads.has(entry.aggregate)) {
      this.loads.set(entry.aggregate, at - entry.ms);
    } else if (content?.changes) {
      this.writes.push({ at, labels: new Set(content.changes.map(({ aggregate }) => aggregate)) });
    } else if (entry.type === 'scope' && entry.failed && entry.propagation === 'nested') {
      this.writes = this.writes.filter((write) => write.at < at - entry.ms);
    } else if (entry.type === 'end' && entry.outcome === 'committed') {
      this.commit = { at, tenant: entry.values().tenant };
    }
  }

  /** What the attempt that ends with this entry lost, if its error names an aggregate. */
  lossAt(entry: TimelineEntry): Loss | undefined {
    if (entry.type !== 'end') return undefined;
    const { error: thrown, tenant } = entry.values();
    const doomed = thrown instanceof AmbitError && thrown.code === 'ROLLBACK_ONLY';
    const error = doomed ? thrown.cause : thrown;
    if (!(error instanceof AmbitError) || error.code !== 'CONFLICT') return undefined;
    const { aggregate, id, reason } = error;
    if (aggregate === undefined || reason === 'own-write') return undefined;
    // A composite id is an object, and a label lists its parts.
    const ids = [show(id), ...(isObject(id) ? [Object.values(id).map(show).join(', ')] : [])];
    const read = this.loads.get(aggregate) ?? this.began;
    return {
      labels: ids.map((each) => clip(`${aggregate} ${each}`)),
      tenant,
      // The caller read the version that it expects at some earlier time.
      from: reason === 'expected-version' ? -Infinity : read,
      to: entry.at,
    };
  }

  /** When this operation committed the change that caused a loss, if it did. */
  wonAt({ labels, tenant, from, to }: Loss): number | undefined {
    const { commit, writes } = this;
    if (!commit || commit.tenant !== tenant || commit.at < from) return undefined;
    const wrote = writes.some(
      (write) => write.at < to && labels.some((each) => write.labels.has(each)),
    );
    return wrote ? commit.at : undefined;
  }
}
