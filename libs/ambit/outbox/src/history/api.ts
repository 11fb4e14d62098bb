import type { Class } from 'ambit-uow';
import type { Id } from 'ambit-uow/domain';

export interface HistoryOptions {
  /** The roots whose changes, and whose children's, are recorded. */
  readonly aggregates: readonly Class[];
  /** What is never recorded, as `User.passwordHash`. A child or an embedded value can be named. */
  readonly secrets?: readonly string[];
  /** Gives `false` for a unit that is to leave no entries, such as an import. */
  readonly when?: (unit: { readonly name: string | undefined }) => boolean;
}

/** What one unit did to one row. */
export interface HistoryChange {
  readonly kind: 'insert' | 'update' | 'delete';
  /** The class name of the root or child. For a many-to-many link, `Class.property`. */
  readonly type: string;
  /** The row's id. */
  readonly key: unknown;
  /** The properties that differ, by path. An insert has no `from`, and a delete no `to`. */
  readonly fields: Readonly<Record<string, { readonly from?: unknown; readonly to?: unknown }>>;
}

/** What one unit did to one aggregate. */
export interface HistoryEntry {
  readonly id: string;
  readonly at: Date;
  /** The id of the request's user. */
  readonly user: string | undefined;
  /** The unit's `name`. On a Nest bus, that of the command. */
  readonly name: string | undefined;
  readonly changes: readonly HistoryChange[];
}

/** The audit trail. */
export interface History {
  /** The ambient tenant's entries for an aggregate, newest first. `before` is the last id seen. */
  of(
    type: Class,
    id: Id,
    page?: {
      readonly limit?: number;
      readonly before?: string | undefined;
      /** Only the entries of units with one of these names. */
      readonly names?: readonly string[] | undefined;
    },
  ): Promise<HistoryEntry[]>;
  /**
   * The whole aggregate as it was at a date, frozen, or `undefined` if it was not there. Where the
   * entries cannot tell, it fails with `HISTORY_GAP`, and so does reading a field that they lack.
   *
   * @example
   * ```ts
   * const asInvoiced = await historyOf(ambit).at(Order, 10248, invoice.issuedAt);
   * ```
   */
  at<T extends object>(type: Class<T>, id: Id, date: Date): Promise<T | undefined>;
}
