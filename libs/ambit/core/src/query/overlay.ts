import { fold } from '@ambit/domain/internal';
import { Difference } from '../diff/difference.js';
import { at, type EntityModel } from '../model/model.js';
import type { Predicate, RowTest, Selection } from '../model/predicate.js';
import type { Loaded, Session } from '../port/store.js';
import type { Tracker } from '../track/tracker.js';
import { rowComparator, rowMatcher, selectRows } from './evaluate.js';
import { invalidQuery } from './invalid-query.js';
import { hasPending, pendingOf, unflushed, type Unflushed } from './pending.js';

/** What a unit's unflushed changes mean for one selection. */
export interface Overlay {
  /** The stored roots on which the database is out of date. */
  readonly except: string[][];
  /** The pending roots that match, in order, with no limit or offset. */
  readonly found: Unflushed[];
}

const NO_OVERLAY: Overlay = { except: [], found: [] };

/** What an overlay needs of its unit. */
export interface OverlayHost {
  readonly tracker: Tracker;
  /** Gives a new root the values that the filters expect of it, such as its tenant. */
  stamp(model: EntityModel, aggregate: object): void;
}

/**
 * Flushes only where memory cannot stand in for the database: for a lock, a default or a join.
 * @param flush Absent where no flush can start.
 */
export async function overlayFor(
  host: OverlayHost,
  selection: Selection,
  flush: (() => Promise<void>) | undefined,
): Promise<Overlay> {
  const { model, lock, joined = [], joinsForFilters } = selection;
  if (joined.length > 0 && !joinsForFilters) {
    if (!hasPending(host.tracker, [model, ...joined])) return NO_OVERLAY;
    if (!flush) throw cannotFlush(model);
    await flush();
    return NO_OVERLAY;
  }
  if (flush && joined.length > 0 && hasPending(host.tracker, joined)) {
    await flush();
    return NO_OVERLAY;
  }
  const pending = pendingOf(host.tracker, model);
  if (pending.length === 0) return NO_OVERLAY;
  for (const { snapshot, model: own, entity } of pending) if (!snapshot) host.stamp(own, entity);
  const difference = new Difference(pending);
  const roots = [...difference.next.values()].flatMap((next) => (next ? unflushed(next) : []));
  const isOutdated = pending.some(({ outdated }) => outdated);
  if (flush && (lock || isOutdated || roots.some(needsDatabase(selection, difference)))) {
    await flush();
    return NO_OVERLAY;
  }
  return {
    except: pending.flatMap(({ snapshot }) =>
      snapshot ? [model.key.map((index) => snapshot.row[index] as string)] : [],
    ),
    found: selectRows(roots, { ...selection, limit: undefined, offset: 0 }) as Unflushed[],
  };
}

export async function selectWith(
  { except, found }: Overlay,
  session: Session,
  selection: Selection,
): Promise<(Loaded | Unflushed)[]> {
  if (found.length === 0) return session.select({ ...selection, except });
  const { model, order, offset, limit } = selection;
  const end = limit === undefined ? undefined : offset + limit;
  const stored = await session.select({ ...selection, except, offset: 0, limit: end });
  const compare = rowComparator(model, order);
  return [...stored, ...found].sort((a, b) => compare(a.row, b.row)).slice(offset, end);
}

export async function countWith(
  { except, found }: Overlay,
  session: Session,
  selection: Selection,
): Promise<number> {
  const { limit = Infinity } = selection;
  if (found.length >= limit) return limit;
  return Math.min(limit, found.length + (await session.count({ ...selection, except })));
}

function cannotFlush({ name }: EntityModel): Error {
  return invalidQuery(
    `A query of ${name} that crosses a relation needs the unit's changes flushed, and no flush ` +
      'can start inside a listener. Query before the flush, or in a `before-commit` handler.',
  );
}

/** Tells whether a selection reads a value of a root that only the database has, or will give. */
function needsDatabase(
  { model, where, order }: Selection,
  difference: Difference,
): (root: Unflushed) => boolean {
  const inserts = difference.inserts();
  const awaitingKeys = difference.missing.length > 0;

  const isUnknown = ({ model: own, row, entity }: Unflushed, index: number): boolean => {
    const { generated } = at(own.fields, index);
    if (generated === 'always') return true;
    if (row[index] !== undefined || index === own.deleteDate) return false;
    if (generated || !inserts.has(entity)) return true;
    return awaitingKeys && own.references.some(({ fields }) => fields.includes(index));
  };

  const readsUnknown = (predicate: Predicate, node: Unflushed): boolean =>
    fold<RowTest, boolean>(predicate, {
      and: (parts) => parts.includes(true),
      or: (parts) => parts.includes(true),
      not: (part) => part,
      leaf: (test) => {
        if (test.kind === 'link')
          return awaitingKeys || (test.shown !== undefined && rowMatcher(node.model, test)(node));
        if (test.kind === 'related' || test.kind === 'across') return true;
        if (test.kind === 'compare' && isUnknown(node, test.other)) return true;
        if (test.kind === 'json' && test.other && isUnknown(node, test.other.field)) return true;
        if (test.kind === 'in' && at(node.model.fields, test.field).nondeterministic) return true;
        if (test.kind !== 'child') return isUnknown(node, test.field);
        const index = node.model.owned.findIndex(({ name }) => name === test.owned.name);
        return node.children[index]?.some((child) => readsUnknown(test.where, child)) ?? false;
      },
    });

  // A root with no key yet sorts last among its ties, as it will once a sequence has given it one.
  const sorted = order.filter(({ field, descending }) => descending || !model.key.includes(field));
  return (root) => readsUnknown(where, root) || sorted.some(({ field }) => isUnknown(root, field));
}
