import { at, type EntityModel, type Row } from '@ambit/core/internal';
import { UNRECORDED } from './gap.js';
import type { PastChange } from './trail.js';

/** One row of an aggregate as it was at the date, and how far the earlier entries bear that out. */
export class PastRow {
  /** The fields whose last change before the date has been met. */
  readonly confirmed = new Set<number>();
  /** The fields that have left their defaults, at a time that no entry tells. */
  readonly strayed = new Set<number>();
  /** Whether its insert has been met. */
  isInserted = false;
  /** Whether it was given its owner by an update, and so may have begun in another aggregate. */
  isMovedIn = false;
  /** What the entries and the stored rows disagree on. */
  doubt: string | undefined;

  /**
   * @param isWhole Whether all of it was seen after the date: as it is stored, or as it was deleted.
   * @param hasUnmapped Whether a later update was of a property that is no longer mapped.
   */
  constructor(
    readonly model: EntityModel,
    readonly row: Row,
    readonly isWhole: boolean,
    readonly hasUnmapped: boolean,
  ) {}

  get isSoftDeleted(): boolean {
    return this.row[this.model.deleteDate ?? -1] != null;
  }

  /** Takes the changes that came before the date, newest first. */
  confirm({ kind, model, after, fields, defaulted }: PastChange): void {
    const { row, confirmed } = this;
    if (kind === 'delete') {
      const isRestored = confirmed.has(model.deleteDate ?? -1);
      if (!this.isSoftDeleted && !isRestored)
        this.doubt ??= `a deleted ${model.name} came back ${UNRECORDED}`;
      if (model.deleteDate !== undefined) confirmed.add(model.deleteDate);
      return;
    }
    for (const field of model.key) row[field] ??= after[field];
    for (const field of [...fields, ...defaulted]) {
      if (confirmed.has(field) || model.key.includes(field) || isRewritten(model, field)) continue;
      confirmed.add(field);
      const value = after[field];
      if (value === undefined || value === row[field]) continue;
      if (defaulted.includes(field)) this.strayed.add(field);
      else if (row[field] === undefined) row[field] = value;
      else this.doubt ??= `${model.name}.${at(model.fields, field).name} was changed ${UNRECORDED}`;
    }
    this.isInserted ||= kind === 'insert';
    this.isMovedIn ||=
      kind === 'update' &&
      ownerKeys(model)
        .flat()
        .some((field) => fields.includes(field));
  }
}

/** Whether the server may give a field a new value on any write. No entry has those values. */
export function isRewritten({ fields }: EntityModel, field: number): boolean {
  return at(fields, field).generated === 'always';
}

/** The foreign keys by which a child's row names an owner. */
export function ownerKeys({ references }: EntityModel): (readonly number[])[] {
  return references.filter(({ role }) => role === 'owner').map(({ fields }) => fields);
}
