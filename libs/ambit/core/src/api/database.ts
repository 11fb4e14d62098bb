/** A database to give to `createAmbit`. It is opaque: make one with `postgres()` or `embedded()`. */
export interface Database {
  readonly kind: string;
}
