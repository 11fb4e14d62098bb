export type Params = Readonly<Record<string, string | number | readonly string[] | undefined>>;

/** A path whose interpolated ids are escaped. */
export function path(parts: TemplateStringsArray, ...ids: readonly string[]): string {
  return String.raw(parts, ...ids.map(encodeURIComponent));
}

/** Adds the parameters that have a value. */
export function withQuery(base: string, params: Params): string {
  const pairs = Object.entries(params).flatMap(([name, values = []]) =>
    [values].flat().flatMap((value) => (value === '' ? [] : [[name, String(value)]])),
  );
  return pairs.length > 0 ? `${base}?${new URLSearchParams(pairs)}` : base;
}

export function apiUrl(route: string, params: Params = {}): string {
  return withQuery(`/v2${route}`, params);
}
