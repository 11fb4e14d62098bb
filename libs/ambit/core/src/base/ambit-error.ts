export type AmbitErrorCode =
  | 'NO_SCOPE'
  | 'SCOPE_ENDED'
  | 'SCOPE_BUSY'
  | 'SCOPE_MISMATCH'
  | 'READ_ONLY'
  | 'ROLLBACK_ONLY'
  | 'NOT_FOUND'
  | 'INVALID_ID'
  | 'INVALID_VALUE'
  | 'INVALID_AGGREGATE'
  | 'INVALID_OPTION'
  | 'INVALID_QUERY'
  | 'NO_TENANT'
  | 'WRONG_TENANT'
  | 'FILTERED'
  | 'NOT_TRACKED'
  | 'ALREADY_TRACKED'
  | 'CONFLICT'
  | 'NOT_LOADED'
  | 'HISTORY_GAP'
  | 'LOCKED'
  | 'CONSTRAINT'
  | 'TIMEOUT'
  | 'COMMIT_UNKNOWN'
  | 'CONNECTION'
  | 'POOL_EXHAUSTED'
  | 'DATABASE'
  | 'DATABASE_IN_USE'
  | 'MULTIPLE_DATABASES'
  | 'UNSUPPORTED_SQL'
  | 'NOT_MAPPED'
  | 'UNSUPPORTED_MAPPING'
  | 'SCHEMA_MISMATCH'
  | 'INVALID_MESSAGE'
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN'
  | 'KEY_REUSED'
  | 'DELIVERY_FAILED'
  | 'HOOK_FAILED'
  | 'PARTICIPANT_FAILED'
  | 'DISPOSE_FAILED'
  | 'EVENT_CASCADE'
  | 'UNFINISHED_UNIT'
  | 'IN_DOUBT'
  | 'AMBIGUOUS_KEY'
  | 'ZONE_MISMATCH'
  | 'LARGE_UNIT'
  | 'UNDEFINED_VALUE'
  | 'DROPPED_CONDITION'
  | 'ENUM_ORDER'
  | 'N_PLUS_ONE'
  | 'LONG_TRANSACTION'
  | 'OPTION_IGNORED'
  | 'RACE_FOUND'
  | 'EXPLORE_FAILED'
  | 'CLOSED';

/** What an error knows beyond its message. Which facts are there depends on the code. */
export interface AmbitErrorDetails {
  readonly cause?: unknown;
  /** The class name of the aggregate concerned. */
  readonly aggregate?: string;
  readonly id?: unknown;
  /** For `CONFLICT`. All but `expected-version` and `own-write` can be retried. */
  readonly reason?: 'version' | 'expected-version' | 'serialization' | 'deadlock' | 'own-write';
  readonly constraint?: string;
  readonly table?: string;
  readonly columns?: readonly string[];
  /** PostgreSQL's five-character error code. */
  readonly sqlState?: string;
  /** For `INVALID_MESSAGE`, bad data in `merge`, and a bad cursor: what is wrong, and where. */
  readonly issues?: readonly { readonly path: readonly PropertyKey[]; readonly message: string }[];
  /** For `RACE_FOUND`: the actor that took each step. `explore` takes it as `replay`. */
  readonly schedule?: readonly string[];
}

const BRAND = Symbol.for('ambit.error');

/** Every failure that Ambit raises. Branch on `code`; the driver's error, if any, is the `cause`. */
export class AmbitError extends Error implements AmbitErrorDetails {
  declare readonly aggregate?: string;
  declare readonly id?: unknown;
  declare readonly reason?: AmbitErrorDetails['reason'];
  declare readonly constraint?: string;
  declare readonly table?: string;
  declare readonly columns?: readonly string[];
  declare readonly sqlState?: string;
  declare readonly issues?: AmbitErrorDetails['issues'];
  declare readonly schedule?: readonly string[];

  constructor(
    readonly code: AmbitErrorCode,
    message: string,
    { cause, ...facts }: AmbitErrorDetails = {},
  ) {
    super(message, cause === undefined ? undefined : { cause });
    Object.assign(this, facts);
  }

  // The ESM and CommonJS builds each have this class, and one process may load both.
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== AmbitError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === 'object' && value !== null && BRAND in value;
  }
}

Object.defineProperties(AmbitError.prototype, {
  [BRAND]: { value: true },
  name: { value: 'AmbitError', writable: true, configurable: true },
});
