const MAX_SHOWN = 20;

/** Where something stands in the input. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: string;
}

/** Something wrong with the input. Its message starts with the file, line and column. */
export class Fault extends Error {
  constructor({ file, line, column }: Place, cause: string) {
    const place = [file, line && `line ${line}`, column && `column ${column}`].filter(Boolean);
    super(`${place.join(', ')}: ${cause}`);
  }
}

/** Gathers faults, so that one run reports many. */
export class Faults {
  private readonly shown: string[] = [];
  count = 0;

  add(fault: Fault): void {
    if (this.count++ < MAX_SHOWN) this.shown.push(fault.message);
  }

  /** What `read` gives, or `undefined` if it threw a fault. */
  attempt<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.add(error);
      return undefined;
    }
  }

  toString(): string {
    const hidden = this.count - this.shown.length;
    return [...this.shown, ...(hidden > 0 ? [`... and ${hidden} more.`] : [])].join('\n');
  }
}

/** A value from the input, quoted and cut to a length that fits a message. */
export function quote(value: string | null, maxLength = 60): string {
  if (value === null) return 'nothing';
  return JSON.stringify(value.length > maxLength ? `${value.slice(0, maxLength)}...` : value);
}
