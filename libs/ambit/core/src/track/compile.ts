/**
 * Evaluates the expression in `source`, which can name the `parts`. Each class so gets call sites
 * of its own, which V8 can inline. Gives `undefined` where the host forbids code generation, so
 * each caller also needs a plain function that does the same.
 */
export function compile<T>(
  source: string,
  parts: Readonly<Record<string, unknown>> = {},
): T | undefined {
  try {
    const build = new Function(...Object.keys(parts), `return (${source});`);
    return build(...Object.values(parts)) as T;
  } catch (error) {
    // A sandbox may throw the error of another realm.
    if ((error as Error).name === 'EvalError') return undefined;
    throw error;
  }
}
