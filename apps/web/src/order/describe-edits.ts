import type { Change, Edit, OrderLine } from '../api/shapes.js';
import { toPercent } from '../format/numbers.js';
import { capitalised, toWords } from '../format/words.js';
import type { Story } from '../history/history-card.js';

// They follow from the status, and from the time of the edit.
const IMPLIED = ['statusChangedAt', 'expiresAt'];

/** Puts edits, newest first, into words. `lines` are those that the order has now. */
export function describeEdits(edits: readonly Edit[], lines: readonly OrderLine[]): Story[] {
  const names = new Map(lines.map((line) => [line.position, line.description ?? line.productId]));
  return edits.map((edit) => {
    // Going back in time, a removal tells what stood at a position, which a later line may reuse.
    for (const change of edit.changes) {
      if (change.line !== null && change.kind === 'delete')
        names.set(change.line, nameIn(change, 'from'));
    }
    const changes = edit.changes.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0));
    return {
      edit,
      title: titleOf(edit),
      sentences: changes.flatMap((change) => describe(change, names)),
    };
  });
}

function titleOf({ command, changes }: Edit): string {
  if (command === 'ReaddressOrder') return 'Readdressed';
  const own = changes.find(({ line }) => line === null);
  return capitalised(String(own?.fields['status']?.to ?? 'amended'));
}

function describe(change: Change, names: ReadonlyMap<number, string>): string[] {
  const { kind, line, fields } = change;
  if (line === null) return kind === 'update' ? movesOf(change).map(capitalised) : [];
  if (kind === 'delete') return [`Removed ${nameIn(change, 'from')}`];
  if (kind === 'update')
    return [`${names.get(line) ?? `Line ${line}`}: ${movesOf(change).join(', ')}`];
  const discount = show('discount', fields['discount']?.to ?? 0);
  const off = discount === '0%' ? '' : ` at ${discount} off`;
  return [`Added ${String(fields['quantity']?.to)} × ${nameIn(change, 'to')}${off}`];
}

function movesOf({ fields }: Change): string[] {
  return Object.entries(fields)
    .filter(([name]) => !IMPLIED.includes(name))
    .map(([name, { from, to }]) =>
      from == null
        ? `${toWords(name)}: ${show(name, to)}`
        : `${toWords(name)} ${show(name, from)} → ${show(name, to)}`,
    );
}

function nameIn({ fields }: Change, side: 'from' | 'to'): string {
  return String(fields['description']?.[side] ?? fields['productId']?.[side]);
}

function show(field: string, value: unknown): string {
  if (value == null) return 'none';
  return field === 'discount' || field === 'taxRate'
    ? `${toPercent(String(value))}%`
    : String(value);
}
