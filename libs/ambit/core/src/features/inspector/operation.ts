/** One command or query, with all of its attempts, as the page gets it. */
export interface Summary {
  readonly id: number;
  readonly name: string;
  readonly kind: 'write' | 'read';
  /** In ms since 1970. */
  readonly startedAt: number;
  readonly parent: number | undefined;
  outcome: string;
  ms: number | undefined;
  attempts: number;
  roundTrips: number;
  rows: number;
  warnings: number;
  tenant?: string | undefined;
  user?: string | undefined;
}

export interface Operation {
  readonly summary: Summary;
  readonly steps: EntryView[];
  /** The steps beyond the limit. */
  omitted: number;
}

export interface EntryContent {
  readonly type: string;
  readonly title: string;
  readonly tone?: 'good' | 'bad' | 'warn' | undefined;
  readonly ms?: number;
  /** Statements, or a message. */
  readonly texts?: readonly string[];
  /** Which of the statements failed. The server ran none after it. */
  readonly failed?: number | undefined;
  readonly changes?: readonly ChangeView[];
  /** For a conflict: the operation that changed the aggregate, if this process saw it do so. */
  readonly winner?: Pick<Summary, 'id' | 'name' | 'user'> | undefined;
}

export interface EntryView extends EntryContent {
  /** When it began, in ms from the start of the operation. */
  readonly at: number;
}

export interface ChangeView {
  readonly aggregate: string;
  readonly kind: string;
  readonly type: string;
  /** Each is a name, the old value and the new one. */
  readonly fields: readonly (readonly [string, string, string])[];
}
