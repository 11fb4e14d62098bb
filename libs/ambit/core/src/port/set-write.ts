import type { AmbitError } from '../base/ambit-error.js';
import type { Assignment } from '../model/expression.js';
import type { EntityModel, Row } from '../model/model.js';
import type { Predicate } from '../model/predicate.js';

/** A write of any number of roots, which the unit need not have loaded. */
export type SetWrite = SetUpdate | SetRemoval | Upsert;

export interface SetUpdate {
  readonly kind: 'update';
  readonly model: EntityModel;
  /** It includes the filters. */
  readonly where: Predicate;
  readonly assignments: readonly Assignment[];
}

/** Each relation's `removal` says what becomes of the children. */
export interface SetRemoval {
  readonly kind: 'remove';
  readonly model: EntityModel;
  /** It includes the filters, and leaves out what is soft-deleted. */
  readonly where: Predicate;
}

export interface Upsert {
  readonly kind: 'upsert';
  /** The base of a family. */
  readonly model: EntityModel;
  /** In the order in which to lock them. An undefined field keeps what is stored. */
  readonly rows: readonly { readonly model: EntityModel; readonly row: Row }[];
  /** The fields that find a stored row. Their unique constraint may also have the tenant. */
  readonly on: readonly number[];
  readonly tenant: number | undefined;
  readonly guards: readonly Guard[];
  readonly returnsKeys: boolean;
}

/** What a stored row must meet for an upsert to overwrite it. */
export interface Guard {
  /** `same` asks that the stored row and the new one agree in a field. */
  readonly test: Predicate | { readonly kind: 'same'; readonly field: number };
  /** @param subject Names the object by the values that found the row. */
  refusal(subject: string): AmbitError;
}

export interface SetWritten {
  readonly count: number;
  /** The indexes of the roots that it wrote, among the `unlocked` of its family's watch. */
  readonly touched: readonly number[];
  /** For an upsert that asks: the values of the key of each of its rows. */
  readonly keys: readonly (readonly string[])[];
}

/** Records what a set-based write changes, inside its statement. A store that has no SQL has none. */
export interface SetLog {
  /** A statement that writes the record, and an aggregate, as text, of the rows that it returns. */
  sql(
    changed: readonly ChangedRows[],
    bind: (text: string | null) => string,
  ): { readonly statement: string; readonly summary: string };
  take(summary: string | null): void;
}

/**
 * A `with` query that has a row for each one that is written. Its columns are `root0`, `root1`… for
 * the key of the aggregate, `root_class` and `class` for the names of the root's model and the
 * row's, and `before` and `after`. Those two hold the stored forms of `fields`, and are null
 * where there is no row, or a soft-deleted one. `old_version` is that of a root whose version
 * counts up, as a `bigint`, and otherwise null.
 */
export interface ChangedRows {
  readonly query: string;
  /** The models that its rows can be of. */
  readonly models: readonly EntityModel[];
  /** Set for a junction. `class` then names the model that has these links. */
  readonly link?: string | undefined;
  /** They include the key. */
  readonly fields: readonly number[];
  /** Those to which an update gives values of the caller's. */
  readonly assigned: readonly number[];
}
