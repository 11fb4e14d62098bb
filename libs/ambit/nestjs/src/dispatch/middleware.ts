import type { ScopedHandlers } from './request-scoped.js';

/** The rest of a pipeline, down to the handler. `scoped` is set for a request-scoped handler. */
export type Dispatch = (message: object, scoped?: ScopedHandlers) => Promise<unknown>;

/** Wraps the rest of one handler's pipeline, once, at start-up. */
export type Middleware = (next: Dispatch) => Dispatch;
