import type { Lease } from './request-scoped.js';

/** The rest of a pipeline, down to the handler. Only a request-scoped handler has a lease. */
export type Dispatch = (message: object, lease?: Lease) => Promise<unknown>;

/** Wraps the rest of one handler's pipeline, once, at start-up. */
export type Step = (next: Dispatch) => Dispatch;
