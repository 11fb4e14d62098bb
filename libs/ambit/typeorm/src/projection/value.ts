/** One value in a statement. */
export interface Value {
  readonly sql: string;
  /** PostgreSQL's name for its type, or `list` for related rows. */
  readonly type: string;
  readonly nullable: boolean;
  /** It is from inside JSON, so each row may have another type. */
  readonly isJsonPath?: boolean;
  decode(text: string | null): unknown;
}
