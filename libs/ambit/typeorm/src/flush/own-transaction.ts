const CURRENT = 'pg_current_xact_id()';
const NEXT = 'pg_snapshot_xmax(pg_current_snapshot())::text::int8';
// A snapshot does not list a transaction's own subtransactions, which may lie this far past its end.
const MOST_SUBTRANSACTIONS = 65_536;

/** SQL for whether the `xmin` of a visible row is this transaction's, or one of its savepoints'. */
export function isOwnXmin(xid: string): string {
  return `case when age(${xid}) > age(${CURRENT}::xid) then false else pg_xact_status(${widened(xid)}::text::xid8) = 'in progress' end`;
}

/**
 * SQL for whether the `xmax` of a row version that is gone names this transaction as its writer.
 * It holds a transaction's id, or a multixact's, and SQL cannot tell which, so both are tried.
 */
export function isOwnXmax(xid: string): string {
  const oldest =
    '(select mxid_age(datminmxid) from pg_database where datname = current_database())';
  const writers = `select from pg_get_multixact_members(${xid}) member where member.mode like '%upd' and member.mode not like 'for%' and ${isOwnWriter('member.xid')}`;
  return `(${isOwnWriter(xid)} or case when mxid_age(${xid}) between 1 and ${oldest} then exists (${writers}) else false end)`;
}

// `pg_xact_status` raises for an id that has not been given out.
function isOwnWriter(xid: string): string {
  return `case when ${widened(xid)} >= ${NEXT} then ${widened(xid)} < ${NEXT} + ${MOST_SUBTRANSACTIONS} else ${isOwnXmin(xid)} end`;
}

/** A 32-bit id with the epoch of the current transaction, as `int8`. */
function widened(xid: string): string {
  return `(${CURRENT}::text::int8 + age(${CURRENT}::xid) - age(${xid}))`;
}
