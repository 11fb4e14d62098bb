import { identityOf, type RowWrite, type Store, type UnitOfWork } from '@ambit/core/internal';
import { aggregateTypeOf } from '../plugin/aggregate-key.js';
import type { Audited } from './audited.js';
import { netChanges, rowOf } from './net-changes.js';

const INSERT = `
insert into ambit.history (tenant, user_id, name, aggregate_type, aggregate_id, changes)
select $1::text, $2::text, $3::text, type, id, changes::json
from unnest($4::text[], $5::text[], $6::text[]) as entry (type, id, changes)`;

/** An identity as PostgreSQL can hold it: that of a composite key has NUL between its parts. */
export function storedId(identity: string): string {
  return JSON.stringify(identity.split('\0'));
}

/** Adds to the commit one row for each audited aggregate that the unit changed. */
export function record(unit: UnitOfWork, writes: readonly RowWrite[], audited: Audited): void {
  const entries = new Map<Store, [types: string[], ids: string[], changes: string[]]>();
  for (const [aggregate, own] of byAggregate(writes, audited)) {
    const root = own.findLast(({ entity, link }) => entity === aggregate && !link);
    const identity = root && identityOf(root.model, rowOf(root));
    const changes = netChanges(own, audited);
    if (!root || identity === undefined || changes.length === 0) continue;
    const store = unit.registry.storeOf(root.model);
    const columns = entries.get(store) ?? [[], [], []];
    columns[0].push(aggregateTypeOf(root.model));
    columns[1].push(storedId(identity));
    columns[2].push(JSON.stringify(changes));
    entries.set(store, columns);
  }
  const author = [unit.tenant ?? null, unit.user?.id ?? null, unit.name ?? null];
  // After the writes, the root is locked, so the entries of one aggregate are in commit order.
  for (const [store, columns] of entries) {
    unit.addStatement({ text: INSERT, values: [...author, ...columns] }, 'last', store);
  }
}

function byAggregate(writes: readonly RowWrite[], audited: Audited): Map<object, RowWrite[]> {
  const groups = new Map<object, RowWrite[]>();
  for (const write of writes) {
    const group = groups.get(write.aggregate);
    if (group) group.push(write);
    else if (audited.modelOf(write.aggregate)) groups.set(write.aggregate, [write]);
  }
  return groups;
}
