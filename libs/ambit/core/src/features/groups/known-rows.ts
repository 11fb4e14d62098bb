import { isDeepStrictEqual } from 'node:util';
import { identityOf, joinKey } from '../../model/identity.js';
import { at } from '../../model/model.js';
import type { SharedSession } from '../../port/shared-session.js';
import type { ChangeSet, Loaded, LoadRequest, RootRow, RowWrite } from '../../port/store.js';
import { rowMatcher } from '../../query/evaluate.js';
import type { Need } from './needs.js';

export type Answers = (Loaded | undefined)[][];

type Source = Pick<LoadRequest, 'model' | 'where'>;

/** What loads of one family give under one set of filters. */
interface View extends Source {
  /** By identity. `undefined` says that there is no such aggregate. */
  readonly found: Map<string, Loaded | undefined>;
  /** The identities that the group has asked to lock, and whether each had a row to lock. */
  readonly locked: Map<string, boolean>;
}

/** What a group's transaction would answer now, as far as that is certain without asking it. */
export class KnownRows {
  private readonly views: View[] = [];

  constructor(private readonly store: Pick<SharedSession, 'mayAffect' | 'predict'>) {}

  /** The fewest requests that cover these needs, with those that lock first. */
  requestsFor(needs: readonly Need[]): LoadRequest[] {
    const wanted = new Map<View, Map<string, Need>>();
    for (const need of needs) {
      const view = this.viewOf(need);
      const byId = wanted.get(view) ?? new Map<string, Need>();
      if (need.lock || !byId.has(need.id)) wanted.set(view, byId.set(need.id, need));
    }
    return (['update', undefined] as const).flatMap((lock) =>
      [...wanted].flatMap(([{ model, where }, byId]) => {
        const keys = [...byId.values()].flatMap((need) => (need.lock === !lock ? [] : [need.key]));
        return keys.length > 0 ? [{ model, where, keys, lock }] : [];
      }),
    );
  }

  keep(requests: readonly LoadRequest[], answers: Answers): void {
    requests.forEach((request, index) => {
      const { found, locked } = this.viewOf(request);
      request.keys.forEach((key, position) => {
        const [identity, loaded] = [joinKey(key), at(answers, index)[position]];
        if (request.lock) locked.set(identity, loaded !== undefined);
        // The server may match another spelling of the key, under which no write would be noticed.
        if (!loaded || identityOf(loaded.model, loaded.row) === identity)
          found.set(identity, loaded);
      });
    });
  }

  /** `undefined` unless every answer is known. */
  answer(requests: readonly LoadRequest[]): Answers | undefined {
    const answers: Answers = [];
    for (const request of requests) {
      const { found } = this.viewOf(request);
      const identities = request.keys.map(joinKey);
      if (request.include || !identities.every((identity) => found.has(identity))) return undefined;
      answers.push(identities.map((identity) => found.get(identity)));
    }
    return answers;
  }

  /** Whether no other transaction can have changed what these requests give. */
  areLocked(requests: readonly LoadRequest[]): boolean {
    return requests.every((request) => {
      const { locked } = this.viewOf(request);
      return request.keys.every((key) => locked.get(joinKey(key)));
    });
  }

  wasLocked(need: Need): boolean {
    return this.viewOf(need).locked.has(joinKey(need.key));
  }

  /** Whether the group holds the lock of this root, and the row is as it stands now. */
  holds(root: RootRow): boolean {
    return this.views.some((view) => currentIn(view, root) !== undefined);
  }

  /** Follows a unit's changes where their outcome is certain, and forgets whatever else they touch. */
  apply(changes: ChangeSet): void {
    const { writes } = changes;
    if (writes.length === 0) return;
    const isRoot = ({ entity, aggregate, link }: RowWrite): boolean =>
      entity === aggregate && !link;
    // A write below a root always comes with a write of that root.
    const changedBelow = new Set(
      writes.flatMap((write) => (isRoot(write) ? [] : [write.aggregate, write.movedFrom])),
    );
    for (const view of this.views) {
      if (this.store.mayAffect(changes, view.model)) view.found.clear();
      for (const write of writes) {
        if (write.model.family !== view.model || !isRoot(write)) continue;
        const next = changedBelow.has(write.aggregate) ? undefined : this.after(write, view);
        const row = write.kind === 'insert' ? write.after : write.before;
        const identity = identityOf(write.model, row) ?? '';
        if (next) view.found.set(identity, next);
        else view.found.delete(identity);
        // It may now be what some key finds that found nothing.
        if (!next) for (const [key, loaded] of view.found) if (!loaded) view.found.delete(key);
      }
    }
  }

  private after(write: RowWrite, view: View): Loaded | undefined {
    const { kind, model, before } = write;
    const current = kind === 'update' ? currentIn(view, { model, row: before }) : undefined;
    const row = current && this.store.predict(write);
    if (!current || !row) return undefined;
    const next = { model, row, children: current.children, links: current.links };
    return !view.where || rowMatcher(view.model, view.where)(next) ? next : undefined;
  }

  private viewOf({ model, where }: Source): View {
    let view = this.views.find((one) => one.model === model && isDeepStrictEqual(one.where, where));
    if (!view) this.views.push((view = { model, where, found: new Map(), locked: new Map() }));
    return view;
  }
}

/** The aggregate of a root that the group has locked, if `row` is its present state. */
function currentIn(view: View, { model, row }: RootRow): Loaded | undefined {
  if (model.family !== view.model) return undefined;
  const identity = identityOf(model, row) ?? '';
  const loaded = view.locked.get(identity) ? view.found.get(identity) : undefined;
  return loaded && isDeepStrictEqual(loaded.row, row) ? loaded : undefined;
}
