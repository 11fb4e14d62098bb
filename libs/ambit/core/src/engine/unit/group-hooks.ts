import type { RootRow, Session, SessionOptions, Store } from '../../port/store.js';

/** How an operation with `group` comes to share a transaction with others. */
export interface GroupHooks {
  /** @param previous The attempt before, if there was one. */
  member(previous: GroupMember | undefined): GroupMember;
}

/** One attempt's part in a group. The unit itself is an ordinary one. */
export interface GroupMember {
  /** Stands in for `store.session`. */
  session(store: Store, options: SessionOptions): Session;
  /** From here on the operation runs alone. It throws if this attempt cannot go on that way. */
  leave(): void;
  /**
   * The attempt has rolled back. Says whether its error is the group's doing, so that the work must
   * run again, with no retry spent.
   * @param conflicted The roots that it tried to write, if the error was a conflict.
   */
  failed(conflicted: readonly RootRow[] | undefined): boolean;
}
