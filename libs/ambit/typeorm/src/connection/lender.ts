import type { Interrupt, SessionOptions } from '@ambit/core/internal';
import type { Connection } from './connection.js';

export interface Borrower extends Pick<SessionOptions, 'tenant' | 'replica' | 'observer'> {
  readonly interrupt?: Interrupt;
  /** The connections of enclosing scopes, which cannot come back before this borrower is served. */
  beneath?(): readonly Connection[];
}

/** Where connections come from: a pool, or something that chooses among pools. */
export interface Lender {
  borrow(borrower: Borrower): Promise<Connection>;
  close(): Promise<void>;
}
