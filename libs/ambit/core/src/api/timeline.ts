import type { AmbitError } from '../base/ambit-error.js';
import type { Isolation, Propagation } from './options.js';
import type { Change } from './unit.js';

/** One attempt of a unit, or one read scope. All of its entries share this object. */
export interface TimelineUnit {
  /** Unique in the process. */
  readonly id: number;
  readonly kind: 'write' | 'read';
  readonly name: string | undefined;
  /** From 1. */
  readonly attempt: number;
  /** The id of the first attempt. */
  readonly operation: number;
  /** The id of the unit or read scope that it was opened in. */
  readonly parent: number | undefined;
  readonly isolation: Isolation;
}

/** What happened. Users' data is given only by `values()`, so logging an entry shows none. */
export type TimelineDetail =
  | { readonly type: 'begin' }
  | {
      readonly type: 'scope';
      readonly name: string | undefined;
      /** `read` is a read scope inside the unit. */
      readonly propagation: Propagation | 'read';
      readonly ms: number;
      readonly failed: boolean;
    }
  | {
      readonly type: 'load';
      readonly database: string;
      readonly aggregate: string;
      readonly asked: number;
      readonly found: number;
      readonly lock: string | undefined;
      readonly ms: number;
      values(): readonly (readonly string[])[];
    }
  | {
      readonly type: 'changes';
      readonly database: string;
      readonly rows: number;
      /** The first `limit` changes, or all. Call it at once: the objects go on changing. */
      values(limit?: number): TimelineChange[];
    }
  | {
      readonly type: 'round-trip';
      readonly database: string;
      /** The server, and the database's name there. Absent for an embedded one. */
      readonly server?:
        { readonly address: string; readonly port: number; readonly namespace: string } | undefined;
      readonly statements: readonly string[];
      readonly ms: number;
      /** The code of its error. */
      readonly failure: string | undefined;
      /** The index of the statement that failed. */
      readonly failedAt?: number | undefined;
      /** What the failure means, as the code of an `AmbitError`, such as `CONFLICT`. */
      readonly code?: string | undefined;
      values(): readonly (readonly unknown[])[];
    }
  | { readonly type: 'pool-wait'; readonly database: string; readonly ms: number }
  | { readonly type: 'event'; readonly name: string; values(): object }
  | { readonly type: 'warning'; readonly code: string; values(): AmbitError }
  | {
      readonly type: 'end';
      readonly outcome: 'committed' | 'rolled-back' | 'unknown' | 'read' | 'failed';
      readonly ms: number;
      /** The code or class name of the error. */
      readonly failure: string | undefined;
      values(): { tenant: string | undefined; user: string | undefined; error: unknown };
    }
  | { readonly type: 'retry'; readonly delay: number };

export interface TimelineChange extends Change {
  /** The aggregate, as `Order 10248`. */
  readonly label: string;
}

/** A message on the `ambit:timeline` diagnostics channel. `at` is from `performance.now()`. */
export type TimelineEntry = TimelineDetail & { readonly unit: TimelineUnit; readonly at: number };
