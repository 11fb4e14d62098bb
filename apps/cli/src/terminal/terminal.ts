/** Results go to `out`. Notes and failures go to `error`. */
export interface Terminal {
  out(text: string): void;
  error(text: string): void;
  /** Shows a line that the next one replaces. Without it, progress is a line now and then. */
  status?(text: string): void;
}

/** Shows control characters as escapes, so that imported text cannot drive the terminal. */
export function escaping(terminal: Terminal): Terminal {
  const escape = (text: string): string =>
    text.replace(
      /[^\P{Cc}\n]/gu,
      (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  return {
    ...terminal,
    out: (text) => terminal.out(escape(text)),
    error: (text) => terminal.error(escape(text)),
  };
}
