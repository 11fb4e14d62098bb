import { AmbitError } from '../errors/ambit-error.js';
import { label } from '../store/identity.js';
import type { EntityModel } from '../store/model.js';
import type { Tracked } from './standing.js';

class Family {
  readonly members = new Set<Tracked>();
  readonly byIdentity = new Map<string, Tracked>();
  /** The removed aggregates whose keys new ones have taken. */
  readonly displaced = new Map<string, Tracked>();
}

/** The aggregates of one unit, by class and key. */
export class IdentityMap {
  private readonly families = new Map<EntityModel, Family>();

  /** The aggregates of one family, or of all. */
  all(model?: EntityModel): Tracked[] {
    if (model) return [...(this.families.get(model.family)?.members ?? [])];
    const all: Tracked[] = [];
    for (const { members } of this.families.values())
      for (const tracked of members) all.push(tracked);
    return all;
  }

  find(model: EntityModel, identity: string): Tracked | undefined {
    const family = this.families.get(model.family);
    return family?.byIdentity.get(identity) ?? family?.displaced.get(identity);
  }

  has(tracked: Tracked): boolean {
    return this.families.get(tracked.model.family)?.members.has(tracked) ?? false;
  }

  /** Adds an aggregate, or files it under another key. */
  put(tracked: Tracked, identity: string | undefined): void {
    let family = this.families.get(tracked.model.family);
    if (!family) this.families.set(tracked.model.family, (family = new Family()));
    const rival = identity === undefined ? undefined : family.byIdentity.get(identity);
    if (rival === tracked) return;
    if (rival && !rival.removed) throw alreadyTracked(tracked);
    unfile(family, tracked);
    family.members.add(tracked);
    tracked.identity = identity;
    if (identity === undefined) return;
    if (rival) family.displaced.set(identity, rival);
    family.byIdentity.set(identity, tracked);
  }

  delete(tracked: Tracked): void {
    const family = this.families.get(tracked.model.family);
    if (family?.members.delete(tracked)) unfile(family, tracked);
  }
}

function unfile({ byIdentity, displaced }: Family, tracked: Tracked): void {
  const { identity } = tracked;
  if (identity === undefined) return;
  if (byIdentity.get(identity) === tracked) byIdentity.delete(identity);
  else if (displaced.get(identity) === tracked) displaced.delete(identity);
}

function alreadyTracked({ model, entity }: Tracked): AmbitError {
  return new AmbitError(
    'ALREADY_TRACKED',
    `This unit already tracks another object for ${label(model, entity)}. ` +
      'Edit that one, or `detach` it first.',
    { aggregate: model.name },
  );
}
