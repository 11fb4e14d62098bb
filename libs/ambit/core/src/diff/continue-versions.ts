import { identityOf } from '../model/identity.js';
import { at, type EntityModel, type Row } from '../model/model.js';
import type { RootCheck } from '../port/store.js';
import type { Draft } from './draft.js';

/**
 * A root that replaces a deleted one continues that one's version. Starting again at 1
 * would let a rival, who read the old root at 1, write over the new.
 */
export function continueVersions(checks: readonly RootCheck[], drafts: readonly Draft[]): void {
  const deleted = new Map<EntityModel, Map<string | undefined, Row>>();
  for (const { intent, model, row } of checks) {
    if (intent !== 'delete' || !isCounted(model)) continue;
    const rows = deleted.get(model.family) ?? new Map<string | undefined, Row>();
    deleted.set(model.family, rows.set(identityOf(model, row), row));
  }
  if (deleted.size === 0) return;
  for (const draft of drafts) {
    const { family, version = -1 } = draft.node.model;
    const replaced = deleted.get(family)?.get(draft.identity);
    if (!replaced) continue;
    draft.row[version] = versionAfter(family, replaced);
    draft.markDerived(version);
  }
}

export function versionAfter({ version = -1 }: EntityModel, row: Row): string {
  return String(BigInt(row[version] ?? 0) + 1n);
}

/** Whether its version is a number that counts up. */
export function isCounted({ fields, version }: EntityModel): boolean {
  const { virtual, type } = at(fields, version as number);
  return !virtual && !type.startsWith('timestamp');
}
