import { detached } from '../../engine/unit/ambient.js';
import type { SharedSession } from '../../port/shared-session.js';
import type { SessionOptions } from '../../port/store.js';
import { Contention } from './contention.js';
import { Group, type Seat } from './group.js';
import { MAX_MEMBERS } from './limits.js';

/** The members that wait for hot roots of one store. A root is in one running group at most. */
export class Queue {
  readonly contention = new Contention();
  private waiting: Seat[] = [];
  private isDue = false;

  constructor(private readonly open: (options: SessionOptions) => SharedSession) {}

  add(member: Seat): void {
    this.waiting.push(member);
    this.schedule();
  }

  // The callers of a group that has just committed come back within one turn of the event loop.
  private schedule(): void {
    if (this.isDue) return;
    this.isDue = true;
    detached(() => setImmediate(() => this.dispatch()));
  }

  /** Starts a group for each set of members that share roots. Nobody passes a member that must wait. */
  private dispatch(): void {
    const { contention } = this;
    const blocked = new Set(contention.held);
    const forming = new Map<string, Seat[]>();
    this.isDue = false;
    for (const member of this.waiting.splice(0)) {
      const { locks, isWaiting } = member;
      if (!isWaiting || !locks.some((id) => contention.isHot(id))) {
        member.resume();
        continue;
      }
      const others = [...new Set(locks.map((id) => forming.get(id)))].flatMap((one) => one ?? []);
      if (others.length >= MAX_MEMBERS || locks.some((id) => blocked.has(id))) {
        for (const id of locks) blocked.add(id);
        this.waiting.push(member);
        continue;
      }
      const members = [...others, member];
      for (const each of members) for (const id of each.locks) forming.set(id, members);
    }
    for (const members of new Set(forming.values())) void this.run(members);
  }

  private async run(members: readonly Seat[]): Promise<void> {
    const { contention } = this;
    const ids = new Set(members.flatMap(({ locks }) => locks));
    for (const id of ids) contention.held.add(id);
    const group = new Group(this.open, [...members]);
    const left = await group.run();
    for (const id of ids) contention.held.delete(id);
    this.waiting.unshift(...left);
    const isWanted = ({ locks }: Seat): boolean => locks.some((id) => ids.has(id));
    if (members.length > 1 || this.waiting.some(isWanted)) contention.heat(group.changed);
    if (this.waiting.length > 0) this.schedule();
  }
}
