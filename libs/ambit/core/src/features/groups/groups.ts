import { AmbitError } from '../../base/ambit-error.js';
import type { Warn } from '../../base/report.js';
import type { GroupHooks, GroupMember } from '../../engine/unit/group-hooks.js';
import type { Store } from '../../port/store.js';
import { Member } from './member.js';
import { Queue } from './queue.js';

/** Lets the operations of one Ambit that compete for the same aggregates commit together. */
export class Groups implements GroupHooks {
  private readonly queues = new Map<Store, Queue | undefined>();

  constructor(private readonly warn: Warn) {}

  member(previous: GroupMember | undefined): GroupMember {
    return new Member(this.queueOf, previous as Member | undefined);
  }

  private readonly queueOf = (store: Store): Queue | undefined => {
    if (this.queues.has(store)) return this.queues.get(store);
    const queue = store.sharedSession && new Queue(store.sharedSession);
    this.queues.set(store, queue);
    if (!queue) {
      const message =
        '`group` has no effect on a database whose subscribers listen to queries or transactions, ' +
        'since each unit would not have its own. Use `uow.afterCommit` in their place, or drop `group`.';
      this.warn(new AmbitError('OPTION_IGNORED', message));
    }
    return queue;
  };
}
