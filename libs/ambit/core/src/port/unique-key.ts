import type { Row } from '../model/model.js';

/** Fields that no two rows of a table share, by its key, a constraint or an index. */
export interface UniqueKey {
  readonly fields: readonly number[];
  readonly deferrable: boolean;
  readonly nullsAreEqual?: boolean;
  /** It holds only for some rows. */
  readonly isPartial?: boolean;
  /** The fields that decide which, and the test, if the store can tell. */
  readonly partial?: { readonly fields: readonly number[]; mayHold(row: Row): boolean };
}
