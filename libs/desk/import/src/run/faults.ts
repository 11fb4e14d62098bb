import type { ReadOptions } from './options.js';
import { textOf, type Message, type Wording } from './wording.js';

const MAX_KEPT = 100;

/** Where something stands in the input. A sheet or a packed file is named like `book.xlsx/May`. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: string;
}

/** Something in the input that is broken or ambiguous. */
export interface ImportFault extends Place {
  readonly message: string;
  /** The option that settles it, if one does. */
  readonly option?: keyof ReadOptions;
}

/** The fault on one line: its file, line and column, and then its cause. */
export function describeFault({ file, line, column, message }: ImportFault): string {
  const place = [file, line && `line ${line}`, column && `column ${column}`].filter(Boolean);
  return `${place.join(', ')}: ${message}`;
}

export class Fault extends Error {
  constructor(
    private readonly place: Place,
    private readonly text: Message,
    private readonly option?: keyof ReadOptions,
  ) {
    super(textOf(text));
  }

  details(wording: Wording | undefined): ImportFault {
    const { place, text, option } = this;
    return { ...place, message: textOf(text, wording), ...(option && { option }) };
  }
}

/** A fault after which reading on would be futile. */
export class LimitFault extends Fault {}

/** Gathers faults, so that one run reports many. */
export class Faults {
  count = 0;
  private kept: ImportFault[] = [];

  constructor(private readonly wording: Wording | undefined) {}

  /** The first ones, by file and line. */
  get first(): ImportFault[] {
    return this.kept.sort(byPlace).slice(0, MAX_KEPT);
  }

  add(fault: Fault): void {
    const details = fault.details(this.wording);
    this.count++;
    const twin = this.kept.findIndex((other) => areSettledTogether(details, other));
    const other = this.kept[twin];
    if (other) this.kept[twin] = byPlace(details, other) < 0 ? details : other;
    else if (this.kept.push(details) > 2 * MAX_KEPT) this.kept = this.first;
  }

  /** What `read` gives, or `undefined` if it threw a fault. */
  attempt<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      return this.absorb(error);
    }
  }

  /** Keeps a fault, and throws anything else on. */
  readonly absorb = (error: unknown): undefined => {
    if (!(error instanceof Fault) || error instanceof LimitFault) throw error;
    this.add(error);
    return undefined;
  };
}

/** A value from the input, quoted and cut to a length that fits a message. */
export function quote(value: string | null, maxLength = 60): string {
  if (value === null) return 'nothing';
  return JSON.stringify(value.length > maxLength ? `${value.slice(0, maxLength)}...` : value);
}

function byPlace(a: Place, b: Place): number {
  if (a.file !== b.file) return a.file < b.file ? -1 : 1;
  return (a.line ?? 0) - (b.line ?? 0);
}

function areSettledTogether(a: ImportFault, b: ImportFault): boolean {
  return (
    (a.option === 'dates' || a.option === 'decimal') && a.option === b.option && a.file === b.file
  );
}
