import { NONE, type EntityModel, type Row } from '../model/model.js';
import type { RowWrite } from '../port/store.js';
import type { Draft } from './draft.js';

/** A write, as the unit that planned it keeps it. */
export interface PlannedWrite extends RowWrite {
  /** The fields that the store, or a filter, gave values to, and that the entity must be given. */
  readonly returned: number[];
}

/** The write of an entity's draft. */
export class DraftWrite implements PlannedWrite {
  readonly model: EntityModel;
  readonly entity: object;
  readonly before: Row;
  readonly after: Row;
  readonly returned: number[];
  readonly reclaim: RowWrite['reclaim'];

  constructor(
    readonly kind: RowWrite['kind'],
    { node, previous, row, returned, reclaim }: Draft,
    readonly aggregate: object,
    readonly changed: readonly number[],
    readonly movedFrom?: object,
  ) {
    this.model = node.model;
    this.entity = node.entity;
    this.before = previous?.row ?? NONE;
    this.after = row;
    this.returned = returned;
    this.reclaim = reclaim;
  }
}
