const FRAMES = 6;

/** Where something was made. The stack is formatted only if it is shown. */
export class Origin {
  declare private readonly stack: string;

  /** @param entry The function that the user called: it and all above it are left out. */
  constructor(entry: (...args: never[]) => unknown) {
    Error.captureStackTrace(this, entry);
  }

  describe(): string {
    return this.stack
      .split('\n')
      .slice(1, 1 + FRAMES)
      .join('\n');
  }
}
