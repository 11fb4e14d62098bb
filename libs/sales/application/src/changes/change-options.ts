/** What a caller can send to make a change safe. */
export interface ChangeOptions {
  /** The version that the caller saw. If the record has another, nothing is changed. */
  readonly expectedVersion?: number;
  /** The change takes effect once, however often it is sent with this key. */
  readonly key?: string;
}
