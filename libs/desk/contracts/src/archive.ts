/** Removed rows, by the table that they came from. Each is JSON text, so that no digit is lost. */
export type Archive = Readonly<Record<string, readonly string[]>>;
