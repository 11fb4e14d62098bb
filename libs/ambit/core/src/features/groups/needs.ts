import { identityOf, joinKey } from '../../model/identity.js';
import type { EntityModel } from '../../model/model.js';
import type { LoadRequest, RootRow } from '../../port/store.js';

/** One key that an operation has asked for. */
export interface Need extends Pick<LoadRequest, 'model' | 'where'> {
  readonly key: readonly string[];
  readonly id: string;
  /** Whether a group must lock it: the operation asked for that, or the root was hot. */
  lock: boolean;
}

export function needsOf(requests: readonly LoadRequest[], tenant: string | undefined): Need[] {
  const needs: Need[] = [];
  for (const { model, where, keys, lock } of requests) {
    for (const key of keys)
      needs.push({ model, where, key, id: idOf(model, joinKey(key), tenant), lock: Boolean(lock) });
  }
  return needs;
}

/** Names a root. Groups form around these names, so no group has two tenants. */
export function rootId({ model, row }: RootRow, tenant: string | undefined): string {
  return idOf(model.family, identityOf(model, row), tenant);
}

function idOf(family: EntityModel, identity: string | undefined, tenant = ''): string {
  return `${tenant}\0${family.name}\0${identity}`;
}
