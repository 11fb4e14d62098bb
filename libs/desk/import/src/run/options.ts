import type { Wording } from './wording.js';

/** Answers for what the files leave open. */
export interface ReadOptions {
  /** The order of day and month. `serial` reads numbers as a spreadsheet's days since 1900. */
  readonly dates?: 'dmy' | 'mdy' | 'serial';
  readonly decimal?: 'point' | 'comma';
  /** For text files that have no byte-order mark. */
  readonly encoding?: string;
  /** What the files call each of the desk's columns. An empty name says that they lack it. */
  readonly map?: Readonly<Record<string, string>>;
  /** Files, sheets or single lines to leave out. `file` is the end of a path. */
  readonly skip?: readonly { readonly file: string; readonly line?: number }[];
  /** Whether an invoice that has the same rows in two files counts `once`, or they all `add` up. */
  readonly overlap?: 'once' | 'add';
  /** Whether cells that seem to have shifted are a fault, or are read as they stand. */
  readonly shifted?: 'refuse' | 'accept';
}

export interface ImportOptions extends ReadOptions {
  /** Checks the files and writes nothing. */
  readonly dryRun?: boolean;
  /** With `form`, no message names a flag or a command. */
  readonly wording?: Wording;
  /** Stops the import between two batches. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: ImportProgress) => void;
}

export interface ImportProgress {
  readonly phase: 'checking' | 'writing';
  /** The rows that have been read, or the order lines that have been written. */
  readonly rows: number;
  /** How much of the phase is done, from 0 to 1. */
  readonly fraction: number;
}
