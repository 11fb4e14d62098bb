import { identityOf } from '../../model/identity.js';
import { at, type EntityModel, type Links } from '../../model/model.js';
import { staleEdit } from '../../port/conflict.js';
import type { Loaded } from '../../port/store.js';
import { sameLinkRows } from '../../track/merge.js';
import { eachSnapshot, itemsOf, type Snapshot } from '../../track/snapshot.js';
import type { Tracked } from '../../track/tracked.js';
import type { Tracker } from '../../track/tracker.js';
import type { FlushHost } from './flush-host.js';

/** Remembers the lists of links that an aggregate has as the unit's own SQL outdates it. */
export function noteLinkLists(tracked: Tracked, tracker: Tracker): void {
  if (!tracked.snapshot || !hasLinks(tracked.model)) return;
  const lists = new Map<object, unknown[]>();
  eachSnapshot(tracked.snapshot, ({ model, entity }) => {
    if (model.links.length > 0)
      lists.set(
        entity,
        model.links.map((links) => links.read(entity)),
      );
  });
  tracked.linkLists = lists;
  tracker.hasLinkLists = true;
}

/**
 * Refuses a list of links that was emptied or wholly replaced after the unit's own SQL changed those links. Only what
 * differs from the list as it was loaded would be written, so the stored links would not be that list.
 */
export async function refuseReplacedLinks({
  tracker,
  registry,
  sessions,
}: FlushHost): Promise<void> {
  const doubtful = tracker.all().filter((tracked) => {
    const { snapshot, outdated, removed, linkLists } = tracked;
    let isReplaced = false;
    if (snapshot && outdated && !removed && linkLists)
      eachSnapshot(snapshot, (each) => (isReplaced ||= replacedIn(each, tracked).length > 0));
    return isReplaced;
  });
  for (const model of new Set(doubtful.map((tracked) => tracked.model.family))) {
    const own = doubtful.filter((tracked) => tracked.model.family === model);
    const keys = own.map(({ snapshot }) => model.key.map((n) => snapshot?.row[n] as string));
    const session = sessions.of(registry.storeOf(model));
    const [found = []] = await session.load([{ model, keys, lock: undefined }]);
    own.forEach((tracked, n) => {
      const [stored, snapshot, version] = [found[n], tracked.snapshot, model.version as number];
      // A rival's change is left to the version check, which can be retried.
      if (stored && snapshot && (tracked.held || stored.row[version] === snapshot.row[version]))
        compare(snapshot, stored, tracked);
      noteLinkLists(tracked, tracker);
    });
  }
}

function compare(snapshot: Snapshot, stored: Loaded, tracked: Tracked): void {
  const { model, children } = snapshot;
  if (stored.model !== model) return;
  for (const links of replacedIn(snapshot, tracked)) {
    const index = model.links.indexOf(links);
    if (!sameLinkRows(links, at(snapshot.links, index).rows, at(stored.links, index)))
      throw staleEdit(snapshot, [links]);
  }
  children.forEach((list, index) => {
    const byKey = new Map(at(stored.children, index).map((c) => [identityOf(c.model, c.row), c]));
    for (const child of list) {
      const same = byKey.get(identityOf(child.model, child.row));
      if (same) compare(child, same, tracked);
    }
  });
}

function replacedIn({ model, entity, links: loaded }: Snapshot, { linkLists }: Tracked): Links[] {
  const lists = linkLists?.get(entity);
  if (!lists) return [];
  return model.links.filter((links, n) => {
    const list = links.read(entity);
    return links.persisted && list !== lists[n] && !isEditOf(at(loaded, n).targets, itemsOf(list));
  });
}

/** Whether a new list only adds to the loaded one, or keeps some of it, as a spread or a filter does. */
function isEditOf(loaded: readonly unknown[], list: readonly unknown[]): boolean {
  const kept = new Set(list);
  return loaded.length === 0 ? kept.size > 0 : loaded.some((target) => kept.has(target));
}

function hasLinks({ links, owned }: EntityModel): boolean {
  return links.length > 0 || owned.some(({ target }) => hasLinks(target));
}
