/** A record that is already stored, with another value in one field. The stored one is kept. */
export interface Difference {
  readonly id: string;
  readonly field: string;
  readonly stored: string | null;
  readonly given: string | null;
}

export interface ImportResult {
  /** The ids of the records that were new. */
  readonly added: readonly string[];
  readonly unchanged: number;
  /** One for each record that was neither added nor the same as the stored one. */
  readonly differences: readonly Difference[];
}
