import { identityOf } from '../model/identity.js';
import { at, type Row } from '../model/model.js';
import { hiddenRows } from './pointers.js';
import { eachSnapshot, type Snapshot } from './snapshot.js';
import { stubOf } from './stubs.js';
import type { Tracked } from './tracked.js';

/**
 * Prepares the snapshot that a rollback goes back to. The links that an include has since left out
 * stay out of the object, and would count as removed if that snapshot still showed them.
 */
export function keepLinksHidden({ snapshot: last, committed }: Tracked): void {
  if (!last || !committed || last === committed) return;
  const latest = new Map<object, Snapshot>();
  eachSnapshot(last, (each) => each.links.length > 0 && latest.set(each.entity, each));
  if (latest.size === 0) return;
  eachSnapshot(committed, ({ model, entity, links }) => {
    model.links.forEach((relation, index) => {
      const { targets, rows, isAbsent } = at(links, index);
      const later = latest.get(entity)?.links[index];
      if (later?.isAbsent || (!isAbsent && targets.length < rows.length)) return;
      const { junction, toTarget } = relation;
      const identify = (row: Row): unknown => identityOf(junction, row, toTarget.fields);
      const hidden = new Set(hiddenRows(relation, entity, later).map(identify));
      if (hidden.size === 0) return;
      const shown = rows.filter((row) => !hidden.has(identify(row)));
      links[index] = { rows, targets: shown.flatMap((row) => stubOf(toTarget, row) ?? []) };
    });
  });
}
