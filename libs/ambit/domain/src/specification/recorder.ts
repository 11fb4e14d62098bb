const PATH = Symbol.for('ambit.path');

interface Recorded {
  readonly origin: unknown;
  readonly path: string;
  readonly names: readonly string[];
}

/** An object on which `a.b.method(x)` gives `call('a.b', 'method', [x])`, whatever the names. */
export function recorder(
  call: (path: string, method: string, args: unknown[], names: readonly string[]) => unknown,
  origin?: unknown,
  names: readonly string[] = [],
): unknown {
  return new Proxy(() => undefined, {
    get(_target, name): unknown {
      if (name === PATH) return { origin, path: names.join('.'), names };
      return typeof name === 'string' ? recorder(call, origin, [...names, name]) : undefined;
    },
    apply: (_target, _this, args): unknown =>
      call(names.slice(0, -1).join('.'), names.at(-1) ?? '', args, names.slice(0, -1)),
  });
}

/** The property path of a value that came from a `recorder`, such as `a.b`. */
export function recorded(value: unknown): Recorded | undefined {
  if (typeof value !== 'function') return undefined;
  return (value as { [PATH]?: Recorded })[PATH];
}
