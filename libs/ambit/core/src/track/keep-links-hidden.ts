import { identityOf } from '../model/identity.js';
import { at } from '../model/model.js';
import { hiddenLinks, identityOfValues, pointerTo } from './pointers.js';
import { eachSnapshot, type Snapshot } from './snapshot.js';
import { stubOf } from './stubs.js';
import type { Tracked } from './tracked.js';

/**
 * Prepares the snapshot that a rollback goes back to. The links that an include has since left out
 * stay out of the object, and would count as removed if that snapshot still showed them.
 */
export function keepLinksHidden(root: Tracked): void {
  const { snapshot: last, committed } = root;
  if (!last || !committed || last === committed) return;
  const latest = new Map<object, Snapshot>();
  eachSnapshot(last, (each) => each.links.length > 0 && latest.set(each.entity, each));
  if (latest.size === 0) return;
  eachSnapshot(committed, ({ model, entity, links }) => {
    const snapshot = latest.get(entity);
    model.links.forEach((relation, index) => {
      const { targets, rows, isAbsent } = at(links, index);
      const hidesSome = !isAbsent && targets.length < rows.length;
      if (!snapshot || snapshot.links[index]?.isAbsent || hidesSome) return;
      const { junction, toTarget } = relation;
      const hidden = new Set(
        hiddenLinks({ model, entity, snapshot, root }, relation).map((stub) =>
          identityOfValues(junction, toTarget.fields, pointerTo(toTarget, stub).values),
        ),
      );
      if (hidden.size === 0) return;
      const shown = rows.filter((row) => !hidden.has(identityOf(junction, row, toTarget.fields)));
      links[index] = { rows, targets: shown.flatMap((row) => stubOf(toTarget, row) ?? []) };
    });
  });
}
