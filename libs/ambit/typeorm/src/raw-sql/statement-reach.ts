/** What raw SQL may do to mapped tables, as far as its text shows. */
export type Reach = 'reads' | 'writes' | 'restructures';

const READS = /^\s*(select|values|table|show)\b/i;
const RESTRUCTURES = /\b(alter|cluster|create|drop|reindex|truncate)\s+[\w"]/i;
const REDIRECTS = /\b(search_path|set\s+local\s+(role|schema|session)\b|set_config\s*\(\s*'role')/i;
const STRINGS_AND_NAMES = /'[^']*'|"[^"]*"/g;
const CALL = /(?<![\w$])[\w$]+(?=\s*\()/g;
// Keywords that a parenthesis can follow, and the functions that query builders commonly call.
const HARMLESS = new Set(
  `select from join on where and or not in any all as by exists distinct values over filter having
   when then else using union cast coalesce count sum avg min max lower upper now`.split(/\s+/),
);

/** A wrong `reads` loses no update: the checks in the write catch what goes unwatched. */
export function reachOf(sql: string): Reach {
  // The body of a DO block is quoted, and counts too.
  if (RESTRUCTURES.test(/^\s*do\b/i.test(sql) ? sql : sql.replace(STRINGS_AND_NAMES, 'x')))
    return 'restructures';
  if (!READS.test(sql) || /;\s*\S/.test(sql)) return 'writes';
  const calls = sql.replace(STRINGS_AND_NAMES, 'x').match(CALL) ?? [];
  return calls.every((name) => HARMLESS.has(name.toLowerCase())) ? 'reads' : 'writes';
}

/** Whether the mapped tables may be out of reach after this SQL, which sets the role or the search path. */
export function redirectsNames(sql: string): boolean {
  return REDIRECTS.test(sql);
}
