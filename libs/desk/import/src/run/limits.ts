/** What one import accepts. Input past a limit is refused, and nothing is written. */
export const IMPORT_LIMITS = {
  files: 10_000,
  /** Of all files together, once unpacked. */
  bytes: 2_000_000_000,
  linesAboveHeader: 50,
  columns: 1000,
  rowBytes: 1_000_000,
  linesPerOrder: 10_000,
  /** Customers, products and shippers are held in memory. This is for each of the three. */
  namedRecords: 200_000,
  /** A workbook keeps its distinct texts in one list, which is held in memory. */
  workbookTextBytes: 100_000_000,
  idLength: 64,
  textLength: 500,
} as const;
