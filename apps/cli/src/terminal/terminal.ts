/** Results go to `out`. Notes and failures go to `error`. */
export interface Terminal {
  out(text: string): void;
  error(text: string): void;
}

/** Shows control characters as escapes, so that imported text cannot drive the terminal. */
export function escaping(terminal: Terminal): Terminal {
  const escape = (text: string): string =>
    text.replace(
      /[^\P{Cc}\n]/gu,
      (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  return {
    out: (text) => terminal.out(escape(text)),
    error: (text) => terminal.error(escape(text)),
  };
}
