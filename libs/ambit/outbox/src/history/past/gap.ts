/** Why history cannot tell. `at` turns it into a `HISTORY_GAP` that names the aggregate and the date. */
export class Gap extends Error {}

export const UNRECORDED =
  'with no entry for it: by SQL, by a unit that history leaves out, or in an entry that is gone';
