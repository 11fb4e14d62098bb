/** The most members of one group. Each may take two of PostgreSQL's 64 cached subtransaction ids. */
export const MAX_MEMBERS = 32;

/** The most keys that a member may ask for. */
export const MAX_KEYS = 1_000;

/** How often groups may have one operation run again, before it runs alone. */
export const MAX_RERUNS = 5;

/** The longest turn, in ms, and the time after which a group begins no further turn. */
export const TURN_MS = 200;

/** A group's longest wait for a lock, in ms. It gives way before PostgreSQL looks for a deadlock. */
export const LOCK_WAIT_MS = 500;

/** How long a root stays hot after it was last contended, in ms. */
export const HOT_MS = 250;
