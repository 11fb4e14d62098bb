const PATH = Symbol.for('ambit.path');

/** An object on which `a.b.method(x)` gives `call('a.b', 'method', [x])`, whatever the names. */
export function recorder(
  call: (path: string, method: string, args: unknown[]) => unknown,
  origin?: unknown,
  names: readonly string[] = [],
): unknown {
  return new Proxy(() => undefined, {
    get(_target, name): unknown {
      if (name === PATH) return { origin, path: names.join('.') };
      return typeof name === 'string' ? recorder(call, origin, [...names, name]) : undefined;
    },
    apply: (_target, _this, args): unknown =>
      call(names.slice(0, -1).join('.'), names.at(-1) ?? '', args),
  });
}

/** The property path of a value that came from a `recorder`, such as `a.b`. */
export function recorded(value: unknown): { origin: unknown; path: string } | undefined {
  if (typeof value !== 'function') return undefined;
  return (value as { [PATH]?: { origin: unknown; path: string } })[PATH];
}
