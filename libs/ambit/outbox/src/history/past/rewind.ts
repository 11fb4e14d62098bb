import { at, identityOf, type EntityModel, type Loaded, type Row } from '@ambit/core/internal';
import { groupBy } from '../../values/group-by.js';
import { Gap, UNRECORDED } from './gap.js';
import { isRewritten, PastRow } from './past-row.js';
import { rootKinds, type PastChange, type PastEntry } from './trail.js';

/** A row on its way back in time. */
interface Traced {
  readonly model: EntityModel;
  readonly row: Row;
  isWhole: boolean;
  hasUnmapped: boolean;
  /** What it was at the date, once the way has passed that. */
  past?: PastRow | undefined;
}

/**
 * Undoes an aggregate's entries, newest first, from the rows that are stored now. That gives the
 * rows at the date. It goes on through the earlier entries, which must agree with those rows.
 */
export class Rewind {
  /** The rows at the date. Not all need be in the aggregate: a child may have moved to another. */
  readonly rows: PastRow[] = [];
  /** Whether the earlier entries go back to the insert of the root. */
  readonly isComplete: boolean = false;
  private readonly traced = new Map<string, Traced>();
  /** The rows whose inserts have their keys. */
  private readonly keyed = new Set<string>();
  private isBeforeDate = false;

  /** @param period How many of the entries came before the date. */
  constructor(
    private readonly root: EntityModel,
    stored: Loaded | undefined,
    trail: readonly PastEntry[],
    period: number,
  ) {
    if (stored) this.start(stored);
    for (const { kind, model, after } of trail.flatMap(({ changes }) => changes))
      if (kind === 'insert') this.keyed.add(this.slot(model, after));
    for (const entry of trail.slice(period).reverse()) this.undo(entry);
    for (const traced of this.traced.values()) this.keep(traced);
    this.isBeforeDate = true;
    for (const entry of trail.slice(0, period).reverse()) {
      this.undo(entry);
      this.isComplete = rootKinds(entry, root).includes('insert');
      if (this.isComplete) break;
    }
  }

  private start({ model, row, children, links }: Loaded): void {
    this.put({ model, row: [...row], isWhole: true, hasUnmapped: false });
    for (const child of children.flat()) this.start(child);
    model.links.forEach(({ junction }, index) => {
      for (const link of at(links, index))
        this.start({ model: junction, row: link, children: [], links: [] });
    });
  }

  private undo(entry: PastEntry): void {
    const { root, traced } = this;
    const kinds = rootKinds(entry, root);
    const rootRow = traced.get('');
    // A change of a child is a write of its root.
    if (rootRow) forgetRewritten(rootRow);
    const written = entry.changes.filter(({ kind }) => kind !== 'delete');
    const keyless = written.filter(({ model, after }) => !this.hasKey(model, after));
    // All are taken first, since in one entry a row can get the key that another gives up.
    const taken = new Map<PastChange, Traced | undefined>();
    for (const change of written)
      if (this.hasKey(change.model, change.after))
        taken.set(change, this.take(this.slot(change.model, change.after)));
    for (const [change, found] of this.takeKeyless(keyless)) taken.set(change, found);
    const isReplaced = kinds.includes('insert') && kinds.includes('delete');
    const isOtherRoot = kinds.includes('delete') && rootRow?.row[root.deleteDate ?? -1] == null;
    if (!this.isBeforeDate && !isReplaced && (kinds.includes('insert') || isOtherRoot))
      traced.clear();
    for (const [change, found] of taken) this.undoWrite(change, found);
    for (const change of entry.changes) if (change.kind === 'delete') this.undoDelete(change);
  }

  private undoWrite(change: PastChange, found: Traced | undefined): void {
    const { kind, model, before, fields } = change;
    const traced = found ?? { model, row: [], isWhole: false, hasUnmapped: false };
    if (!found && this.isBeforeDate)
      this.keep(traced).doubt = `a row of ${model.name} was deleted or moved ${UNRECORDED}`;
    traced.past?.confirm(change);
    if (kind === 'insert') return;
    forgetRewritten(traced);
    traced.hasUnmapped ||= change.hasUnmapped;
    for (const field of [...model.key, ...fields]) traced.row[field] = before[field];
    this.put(traced);
  }

  private undoDelete(change: PastChange): void {
    const { model, before } = change;
    const past = this.traced.get(this.slot(model, before))?.past;
    past?.confirm(change);
    this.put({ model, row: [...before], isWhole: true, hasUnmapped: false, past });
  }

  /** Finds, by their values, the rows of inserts whose keys the database generated with the commit. */
  private *takeKeyless(inserts: readonly PastChange[]): Iterable<[PastChange, Traced | undefined]> {
    const groups = groupBy(inserts, ({ model, fields }) => `${model.name} ${fields.join()}`);
    for (const group of groups.values()) {
      const { model, fields } = at(group, 0);
      const valuesOf = (row: Row): string => JSON.stringify(fields.map((field) => row[field]));
      const candidates = [...this.traced].filter(
        ([slot, traced]) => traced.model === model && !this.keyed.has(slot),
      );
      const alike = groupBy(candidates, ([, { row }]) => valuesOf(row));
      for (const [values, changes] of groupBy(group, ({ after }) => valuesOf(after))) {
        const { after } = at(changes, 0);
        const found =
          alike.get(values) ??
          candidates.filter(
            ([slot, { row, isWhole }]) =>
              !isWhole &&
              this.traced.has(slot) &&
              fields.every((field) => row[field] === undefined || row[field] === after[field]),
          );
        const isOrdered = sortByKey(model, found);
        const isCertain =
          found.length === changes.length || (found.length > changes.length && isOrdered);
        if (!isCertain && !this.isBeforeDate)
          throw new Gap(
            `an entry has no key for a new ${model.name}, and its values do not tell which it is`,
          );
        for (const change of changes) yield [change, this.take(found.pop()?.[0])];
      }
    }
  }

  private keep(traced: Traced): PastRow {
    const { model, row, isWhole, hasUnmapped } = traced;
    traced.past = new PastRow(model, [...row], isWhole, hasUnmapped);
    this.rows.push(traced.past);
    return traced.past;
  }

  private put(traced: Traced): void {
    this.traced.set(this.slot(traced.model, traced.row), traced);
  }

  private take(slot: string | undefined): Traced | undefined {
    if (slot === undefined) return undefined;
    const traced = this.traced.get(slot);
    this.traced.delete(slot);
    return traced;
  }

  private hasKey(model: EntityModel, row: Row): boolean {
    return model.family === this.root.family || identityOf(model, row) !== undefined;
  }

  /** The root has one slot, however its key is spelled. */
  private slot(model: EntityModel, row: Row): string {
    const { family } = model;
    return family === this.root.family ? '' : `${family.name}\0${identityOf(model, row)}`;
  }
}

function forgetRewritten({ model, row }: Traced): void {
  for (const field of model.fields.keys()) if (isRewritten(model, field)) row[field] = undefined;
}

/** Puts the newest row last, if a sequence gives the keys. Gives whether one does. */
function sortByKey({ key, fields }: EntityModel, rows: [string, Traced][]): boolean {
  const field = key.find((index) => at(fields, index).generated);
  if (field === undefined || !/^int\d$/.test(at(fields, field).type)) return false;
  rows.sort(([, a], [, b]) => Number(BigInt(a.row[field] ?? 0) - BigInt(b.row[field] ?? 0)));
  return true;
}
