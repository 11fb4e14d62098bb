export type Attributes = Record<string, string | number | boolean | undefined>;

export interface Span {
  setAttributes(attributes: Attributes): unknown;
  addEvent(name: string, attributes?: Attributes): unknown;
  setStatus(status: { code: number; message?: string }): unknown;
  end(): void;
}

export interface Tracer {
  startSpan(
    name: string,
    options: { kind?: number; attributes?: Attributes; startTime?: number },
    context?: unknown,
  ): Span;
}

export interface Meter {
  createCounter(
    name: string,
    options: { description: string },
  ): { add(count: number, attributes: Attributes): void };
  createHistogram(
    name: string,
    options: { description: string; unit: string; advice: { explicitBucketBoundaries: number[] } },
  ): { record(value: number, attributes: Attributes): void };
}

/** The part of `@opentelemetry/api` that Ambit calls. The caller imports it, so Ambit need not. */
export interface OpenTelemetryApi {
  readonly trace: {
    getTracer(name: string): Tracer;
    setSpan(context: unknown, span: Span): unknown;
  };
  readonly context: { active(): unknown; with<T>(context: unknown, work: () => T): T };
  readonly propagation: {
    inject(context: unknown, carrier: Record<string, string>): void;
    extract(context: unknown, carrier: Record<string, string>): unknown;
  };
  readonly metrics: { getMeter(name: string): Meter };
}
