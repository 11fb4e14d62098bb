import { AmbitError, type AmbitErrorCode } from './ambit-error.js';

export type Warn = (warning: AmbitError) => void;

export function messageOf(error: unknown): string {
  const message = (error as Error | undefined)?.message;
  return typeof message === 'string' ? message : String(error);
}

/** Runs something whose failure must change no outcome, and warns if it fails. */
export async function reporting(
  warn: Warn,
  code: AmbitErrorCode,
  summary: string,
  work: () => unknown,
): Promise<void> {
  try {
    await work();
  } catch (cause) {
    warn(new AmbitError(code, `${summary}: ${messageOf(cause)}`, { cause }));
  }
}

/** Sends warnings to a listener, or to the process if there is none or it throws. */
export function warningsTo(listener: Warn | undefined): Warn {
  const emit: Warn = ({ message, code }) =>
    process.emitWarning(message, { type: 'AmbitWarning', code });
  if (!listener) return emit;
  return (warning) => {
    try {
      Promise.resolve(listener(warning)).catch(() => emit(warning));
    } catch {
      emit(warning);
    }
  };
}
