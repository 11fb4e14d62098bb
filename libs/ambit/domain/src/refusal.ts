/** An error that `instanceof AmbitError` accepts, made without a dependency on the core. */
export function refusal(
  code: 'INVALID_QUERY' | 'INVALID_VALUE' | 'NOT_LOADED',
  message: string,
): Error {
  return Object.defineProperties(Object.assign(new Error(message), { code }), {
    [Symbol.for('ambit.error')]: { value: true },
    name: { value: 'AmbitError', writable: true, configurable: true },
  });
}
