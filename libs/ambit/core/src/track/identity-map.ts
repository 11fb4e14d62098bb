import { AmbitError } from '../base/ambit-error.js';
import { label } from '../model/identity.js';
import type { EntityModel } from '../model/model.js';
import type { Tracked } from './tracked.js';

/** The aggregates of one inheritance tree, in the order in which they came. */
class Family {
  /** Each is at its `slot`. One that has left leaves a gap. */
  private members: (Tracked | undefined)[] = [];
  private gaps = 0;
  /** The members from this slot on are not in `byIdentity` yet. */
  private filed = 0;
  private readonly byIdentity = new Map<string, Tracked>();
  /** The removed aggregates whose keys new ones have taken. */
  private displaced: Map<string, Tracked> | undefined;

  get isEmpty(): boolean {
    return this.members.length === this.gaps;
  }

  all(): Tracked[] {
    const { members } = this;
    return this.gaps > 0
      ? members.filter((member) => member !== undefined)
      : (members.slice() as Tracked[]);
  }

  has(tracked: Tracked): boolean {
    return this.members[tracked.slot] === tracked;
  }

  find(identity: string): Tracked | undefined {
    this.fileRest();
    return this.byIdentity.get(identity) ?? this.displaced?.get(identity);
  }

  append(tracked: Tracked): void {
    tracked.slot = this.members.push(tracked) - 1;
  }

  put(tracked: Tracked, identity: string | undefined): void {
    const isMember = this.has(tracked);
    if (isMember && tracked.identity === identity && !this.displaced) return;
    this.fileRest();
    const rival = identity === undefined ? undefined : this.byIdentity.get(identity);
    if (rival === tracked) return;
    if (rival && !rival.removed) throw alreadyTracked(tracked);
    if (isMember) this.unfile(tracked);
    else this.append(tracked);
    this.filed = this.members.length;
    tracked.identity = identity;
    if (identity === undefined) return;
    if (rival) (this.displaced ??= new Map()).set(identity, rival);
    this.byIdentity.set(identity, tracked);
  }

  delete(tracked: Tracked): void {
    if (!this.has(tracked)) return;
    this.unfile(tracked);
    this.members[tracked.slot] = undefined;
    if (++this.gaps * 2 > this.members.length) this.closeGaps();
  }

  private closeGaps(): void {
    this.fileRest();
    const members = this.all();
    members.forEach((member, slot) => (member.slot = slot));
    [this.members, this.filed, this.gaps] = [members, members.length, 0];
  }

  private fileRest(): void {
    for (; this.filed < this.members.length; this.filed++) {
      const member = this.members[this.filed];
      if (member?.identity !== undefined) this.byIdentity.set(member.identity, member);
    }
  }

  private unfile(tracked: Tracked): void {
    const { identity } = tracked;
    if (identity === undefined) return;
    if (this.byIdentity.get(identity) === tracked) this.byIdentity.delete(identity);
    else if (this.displaced?.get(identity) === tracked) this.displaced.delete(identity);
  }
}

/** The aggregates of one unit, by class and key. */
export class IdentityMap {
  private readonly families = new Map<EntityModel, Family>();

  /** The aggregates of one family, or of all. */
  all(model?: EntityModel): Tracked[] {
    if (model) return this.families.get(model.family)?.all() ?? [];
    let all: Tracked[] = [];
    for (const family of this.families.values())
      all = all.length > 0 ? all.concat(family.all()) : family.all();
    return all;
  }

  trackedFamilies(): EntityModel[] {
    return [...this.families.keys()].filter((model) => this.hasAny(model));
  }

  hasAny(model: EntityModel): boolean {
    return this.families.get(model.family)?.isEmpty === false;
  }

  find(model: EntityModel, identity: string): Tracked | undefined {
    return this.families.get(model.family)?.find(identity);
  }

  has(tracked: Tracked): boolean {
    return this.families.get(tracked.model.family)?.has(tracked) ?? false;
  }

  /** Adds an aggregate whose key no other has. It is filed only once something is looked up. */
  append(tracked: Tracked, identity: string | undefined): void {
    tracked.identity = identity;
    this.familyOf(tracked).append(tracked);
  }

  /** Adds an aggregate, or files it under another key. */
  put(tracked: Tracked, identity: string | undefined): void {
    this.familyOf(tracked).put(tracked, identity);
  }

  delete(tracked: Tracked): void {
    this.families.get(tracked.model.family)?.delete(tracked);
  }

  private familyOf({ model }: Tracked): Family {
    let family = this.families.get(model.family);
    if (!family) this.families.set(model.family, (family = new Family()));
    return family;
  }
}

function alreadyTracked({ model, entity }: Tracked): AmbitError {
  return new AmbitError(
    'ALREADY_TRACKED',
    `This unit already tracks another object for ${label(model, entity)}. ` +
      'Edit that one, or `detach` it first.',
    { aggregate: model.name },
  );
}
