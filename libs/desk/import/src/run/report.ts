import type { ImportFault } from './faults.js';

/** What the files hold. */
export interface Found {
  readonly customers: number;
  readonly products: number;
  readonly orders: number;
  readonly lines: number;
  /** The exact sum of price × quantity × (1 − discount). */
  readonly revenue: string;
  /** From a dry run. It is the same for the same data, however the files were saved. */
  readonly digest?: string;
}

export interface Counts {
  added: number;
  /** They were in the desk already. */
  unchanged: number;
  /** They are in the desk with other values, which were kept. */
  refused: number;
}

export type Written = Readonly<Record<'customers' | 'products' | 'orders', Counts>>;

export interface ImportReport {
  /**
   * - `imported`: every row is in the desk.
   * - `checked`: a dry run found no fault.
   * - `refused`: the files have faults, and nothing was written.
   * - `incomplete`: some records differ from those in the desk, and were left out.
   * - `stopped`: by the signal or a failure. No order is half written, and a second run finishes.
   */
  readonly outcome: 'imported' | 'checked' | 'refused' | 'incomplete' | 'stopped';
  /** The number by which to undo it. It has none unless this run, or one with the same data, added something. */
  readonly importId?: string;
  /** The rows that were read, without headers and empty rows. */
  readonly rows: number;
  readonly found: Found;
  /** The days of the earliest and the latest order, in UTC, like `2024-03-05`. */
  readonly dates?: { readonly first: string; readonly last: string };
  readonly written: Written;
  /** The first 100. Of those in a file that one option settles, only the first. */
  readonly faults: readonly ImportFault[];
  readonly faultCount: number;
  readonly notes: readonly string[];
  /** Why it stopped. */
  readonly failure?: string;
}
