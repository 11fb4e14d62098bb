import {
  at,
  identityOf,
  joinKey,
  rootOf,
  type ChangeSet,
  type EntityModel,
  type Include,
  type LoadRequest,
  type Row,
  type Selection,
} from '@ambit/core/internal';
import { computedOf, isView, tableFor } from '@ambit/typeorm/internal';
import type { Step } from '../run/execution.js';
import { opensWithEffect, type Trip } from '../run/trip.js';

/** One row of a table, or with no key any of them. */
export interface Rows {
  readonly model: EntityModel;
  readonly key: string | undefined;
}

/** What a step may depend on, and what it may change for others. It errs on the side of too much. */
export interface Footprint {
  readonly reads: readonly Rows[] | 'all';
  /** Absent if it neither writes nor locks. Empty if no other actor can read its writes yet. */
  readonly writes: readonly Rows[] | 'all' | undefined;
}

export const EVERYTHING: Footprint = { reads: 'all', writes: 'all' };

/**
 * Whether the order of two steps may matter. Any two that write or lock are taken to, since a
 * unique index or a foreign key can join rows that no mapping relates.
 */
export function conflict(
  a: Footprint,
  b: Footprint,
  hasStableKeys: (table: string) => boolean,
): boolean {
  if (a.writes === 'all' || b.writes === 'all' || (a.writes && b.writes)) return true;
  const [writes, reads] = a.writes ? [a.writes, b.reads] : [b.writes, a.reads];
  if (!writes) return false;
  if (reads === 'all') return true;
  return writes.some((written) =>
    reads.some((read) => {
      const table = tableOf(read);
      if (table !== tableOf(written)) return false;
      if (read.key === undefined || written.key === undefined) return true;
      return read.key === written.key || read.model !== written.model || !hasStableKeys(table);
    }),
  );
}

export function tableOf({ model }: Rows): string {
  return tableFor(model).name;
}

/** @param opaque The tables whose use may reach any other. */
export function footprintOf({ trip, waited, woken }: Step, opaque: ReadonlySet<string>): Footprint {
  const { visit } = trip;
  // At serializable, even a read decides who is refused later.
  if (waited || woken.length > 0 || !visit || visit.options.isolation === 'serializable')
    return EVERYTHING;
  const own = requestOf(trip, opaque);
  if (own.writes === 'all') return EVERYTHING;
  if (trip.method === 'commit' || (trip.answer?.status === 'rejected' && !visit.options.readOnly)) {
    const earlier = visit.trips.slice(0, visit.trips.indexOf(trip) + 1);
    const all = earlier.map((each) => requestOf(each, opaque).writes ?? []);
    return all.includes('all') ? EVERYTHING : { reads: [], writes: (all as Rows[][]).flat() };
  }
  const opens = opensWithEffect(trip, trip);
  const locks = own.writes !== undefined || (opens && visit.options.lockFirst.length > 0);
  return { reads: opens ? 'all' : own.reads, writes: locks ? [] : undefined };
}

function requestOf({ method, args }: Trip, opaque: ReadonlySet<string>): Footprint {
  const isOpaque = (rows: Rows): boolean => opaque.has(tableOf(rows)) || readsOtherRows(rows.model);
  const reading = (reads: Rows[], locks: boolean): Footprint => ({
    reads: reads.some(isOpaque) ? 'all' : reads,
    writes: locks ? [] : undefined,
  });
  switch (method) {
    case 'load': {
      const requests = args[0] as readonly LoadRequest[];
      const reads = requests.flatMap(({ model, keys, include }) => [
        ...keys.map((key) => rowOf(model, joinKey(key))),
        ...partsOf(model),
        ...(include?.includes.flatMap(included) ?? []),
      ]);
      return reading(
        reads,
        requests.some(({ lock }) => lock),
      );
    }
    case 'select':
    case 'count': {
      const { model, joined, include, lock } = args[0] as Selection & Pick<LoadRequest, 'include'>;
      if (joined?.length) return { reads: 'all', writes: lock && [] };
      return reading([...whole(model), ...(include?.includes.flatMap(included) ?? [])], !!lock);
    }
    case 'read':
      return { reads: 'all', writes: undefined };
    case 'write':
    case 'commit': {
      const { checks = [], writes = [] } = (args[0] as ChangeSet | undefined) ?? {};
      const touched = checks.filter(({ intent }) => intent !== 'read');
      const rows = [
        ...touched.map(({ model, row }) => keyed(model, row)),
        ...writes.flatMap(({ kind, model, before, after }) =>
          kind === 'insert' ? [keyed(model, after)] : [keyed(model, before), keyed(model, after)],
        ),
      ];
      // A foreign key's action may carry a delete to any table.
      const spreads = writes.some(({ kind }) => kind === 'delete') || rows.some(isOpaque);
      return spreads ? EVERYTHING : { reads: [], writes: rows };
    }
    case 'lock':
    case 'generateKeys':
      return { reads: [], writes: [] };
    default:
      return EVERYTHING;
  }
}

function keyed(model: EntityModel, row: Row): Rows {
  return rowOf(model, identityOf(model, row));
}

function rowOf({ family: model }: EntityModel, key: string | undefined): Rows {
  const isExact = model.key.every((field) => !at(model.fields, field).nondeterministic);
  return { model, key: isExact ? key : undefined };
}

function whole(model: EntityModel, seen = new Set<EntityModel>()): Rows[] {
  if (seen.has(model.family)) return [];
  return [rowOf(model, undefined), ...partsOf(model, seen.add(model.family))];
}

/** The other tables that a load of this class reads. */
function partsOf(model: EntityModel, seen = new Set<EntityModel>()): Rows[] {
  return tableFor(model).models.flatMap(({ owned, links }) => [
    ...owned.flatMap(({ target }) => whole(target, seen)),
    ...links.flatMap(({ junction, toTarget }) => [
      rowOf(junction, undefined),
      rowOf(toTarget.target, undefined),
    ]),
  ]);
}

function included({ join: { holder, target, through }, below }: Include): Rows[] {
  const reached = [holder, target, ...(through ? [through.junction] : [])];
  return [...reached.flatMap((model) => whole(rootOf(model))), ...below.flatMap(included)];
}

function readsOtherRows(model: EntityModel): boolean {
  const { metadata, columns } = tableFor(model);
  return (
    isView(metadata) ||
    metadata.treeType !== undefined ||
    columns.some((column) => computedOf(column) && !computedOf(column)?.sources)
  );
}
