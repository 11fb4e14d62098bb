/** A number comes only from a workbook, where it needs no decimal mark. */
export type Cell = string | number;

export interface GridRow {
  /** The line that it starts on. */
  readonly line: number;
  readonly cells: readonly Cell[];
}

/** One of the first rows, as it reads with one of the delimiters. A worksheet has none. */
export interface TopRow extends GridRow {
  readonly delimiter?: string;
}

/** A text table or a worksheet. */
export interface Grid {
  readonly name: string;
  readonly kind: 'text' | 'worksheet';
  readonly size: number;
  /** The rows among which the header must be. */
  top(): Promise<TopRow[]>;
  /** The rows below the header, some at a time, with how many bytes have been read. */
  below(header: TopRow): AsyncIterable<{ rows: readonly GridRow[]; bytes: number }>;
}

/** A column's name without its case, spaces and punctuation, so `Order ID` is `orderID`. */
export function columnKey(name: Cell): string {
  return String(name)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Without the padding around it, and with accents in their composed form. */
export function tidy(text: string): string {
  if (!/[^ -~]/.test(text)) return text.trim();
  let end = text.length;
  while (text[end - 1] === '\0') end--;
  return text.slice(0, end).trim().normalize();
}
