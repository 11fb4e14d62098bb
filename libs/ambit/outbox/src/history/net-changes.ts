import type { ChangedFields, RowChange, StoredChange } from './change.js';

/** One change for each row of an aggregate, from the changes of each flush in order. */
export function netChanges(flushes: readonly (readonly RowChange[])[]): StoredChange[] {
  const net: (RowChange | undefined)[] = [];
  const liveRows = new Map<string, number>();
  for (const changes of flushes) {
    // All are looked up first, since in one flush a row can take the key that another gives up.
    const slots = changes.map(({ kind, type, key }) =>
      kind === 'insert' ? undefined : take(liveRows, JSON.stringify([type, key])),
    );
    changes.forEach((change, index) => {
      const slot = slots[index] ?? net.length;
      net[slot] = merge(net[slot], change);
      if (change.kind !== 'delete')
        liveRows.set(JSON.stringify([change.type, keyAfter(change)]), slot);
    });
  }
  const kept = withoutRestored(net.filter(isChange));
  const touch = kept.length === 0 && flushes.flat().find(({ isVersionOnly }) => isVersionOnly);
  // An aggregate that came and went has no version to account for.
  if (touch && net.every(Boolean)) {
    const { kind, type, key } = touch;
    return [{ kind, type, key, fields: {}, version: netVersion(flushes), isVersionOnly: true }];
  }
  return kept.map(({ kind, type, key, fields }, index) => ({
    kind,
    type,
    key,
    fields,
    // The root itself may have no change to show.
    version: index === 0 ? netVersion(flushes) : undefined,
  }));
}

function netVersion(flushes: readonly (readonly RowChange[])[]): StoredChange['version'] {
  const from = flushes[0]?.find(({ version }) => version?.from)?.version?.from;
  const to = flushes.at(-1)?.find(({ version }) => version?.to)?.version?.to;
  return (from ?? to) === undefined ? undefined : { from, to };
}

function merge(earlier: RowChange | undefined, later: RowChange): RowChange | undefined {
  if (!earlier) return later;
  const [inserted, deleted] = [earlier.kind === 'insert', later.kind === 'delete'];
  if (inserted && deleted) return undefined;
  const span = (first: ChangedFields, last: ChangedFields): ChangedFields => {
    const fields: ChangedFields = {};
    for (const [name, latest] of Object.entries({ ...first, ...last })) {
      const from = inserted ? undefined : (first[name] ?? latest).from;
      const to = deleted ? undefined : latest.to;
      if (from !== to) fields[name] = { from, to };
    }
    return fields;
  };
  return {
    kind: inserted ? 'insert' : later.kind,
    type: later.type,
    key: inserted ? keyAfter(later) : earlier.key,
    fields: span(earlier.fields, later.fields),
    secrets: earlier.secrets && later.secrets && span(earlier.secrets, later.secrets),
  };
}

function isChange(change: RowChange | undefined): change is RowChange {
  if (change?.kind !== 'update' || !change.secrets) return change !== undefined;
  return Object.keys({ ...change.fields, ...change.secrets }).length > 0;
}

/** Leaves out a row, such as a link, that was deleted and then inserted as it had been. */
function withoutRestored(changes: RowChange[]): RowChange[] {
  if (!changes.some(({ kind }) => kind === 'delete')) return changes;
  const deleted = new Map<string, RowChange>();
  const restored = new Set<RowChange>();
  for (const change of changes) {
    if (change.kind === 'update' || !change.secrets) continue;
    const values = Object.entries({ ...change.fields, ...change.secrets })
      .map(([name, { from, to }]) => JSON.stringify([name, from ?? to]))
      .sort();
    const row = `${change.type} ${values.join()}`;
    const removal = change.kind === 'insert' && take(deleted, row);
    if (removal) restored.add(removal).add(change);
    else if (change.kind === 'delete') deleted.set(row, change);
  }
  return changes.filter((change) => !restored.has(change));
}

function keyAfter({ key, fields }: RowChange): RowChange['key'] {
  return Object.fromEntries(
    Object.entries(key).map(([name, value]) => [name, fields[name]?.to ?? value]),
  );
}

function take<T>(map: Map<string, T>, key: string): T | undefined {
  const value = map.get(key);
  map.delete(key);
  return value;
}
