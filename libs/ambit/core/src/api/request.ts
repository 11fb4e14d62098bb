import type { ResourceScope } from './resource.js';

/** Who a request acts for. It travels with durable messages, so it must survive JSON. */
export interface User {
  readonly id: string;
  readonly roles?: readonly string[];
  readonly [claim: string]: unknown;
}

export interface RequestOptions {
  readonly tenant?: string | undefined;
  readonly user?: User | undefined;
  /** Aborts the units that are running in the request, and those that it starts later. */
  readonly signal?: AbortSignal | undefined;
}

/** One HTTP request, message, timer tick or CLI run. It owns resources, but no connection. */
export interface RequestScope extends ResourceScope {
  /** Can be set once, by a guard, if the request began without one. */
  tenant: string | undefined;
  /** Can be set once, by a guard, if the request began without one. */
  user: User | undefined;
}
