import { isDeepStrictEqual } from 'node:util';
import type { AmbitError } from '../../base/ambit-error.js';
import type { GroupMember } from '../../engine/unit/group-hooks.js';
import { NONE } from '../../model/model.js';
import type {
  ChangeSet,
  KeyRequest,
  LoadRequest,
  RootRow,
  Session,
  SessionOptions,
  Store,
  Written,
} from '../../port/store.js';
import { discarded, type Group, type Seat } from './group.js';
import type { Answers } from './known-rows.js';
import { MAX_KEYS, MAX_RERUNS } from './limits.js';
import { memberSession } from './member-session.js';
import { needsOf, rootId, type Need } from './needs.js';
import type { Queue } from './queue.js';

const NO_CHANGES: ChangeSet = { checks: NONE, writes: NONE };

/** What the attempts of one operation share. */
interface Operation {
  readonly needs: Need[];
  reruns: number;
  isAlone: boolean;
}

/**
 * `free` uses its own session, but may yet join a group, which `alone` never will. `handed-in` has
 * had its turn. `void` has read what may never be committed: neither its result nor its error counts.
 */
type State = 'free' | 'alone' | 'waiting' | 'turn' | 'handed-in' | 'void';

/** One attempt of an operation that has `group`. It joins a group when it asks for a hot root. */
export class Member implements GroupMember, Seat {
  options!: SessionOptions;
  tenant: string | undefined;
  locks: readonly string[] = NONE;
  private readonly operation: Operation;
  private state: State;
  private own: Session | undefined;
  private queue: Queue | undefined;
  private group: Group | undefined;
  /** Whether what it has read is only good in its group: a lock, or another member's change. */
  private dependsOnGroup = false;
  /** What it loaded by itself, which must still be so when its turn comes. */
  private readonly earlier = { requests: [] as LoadRequest[], answers: [] as Answers };
  private readonly claimed: string[] = [];
  private pending:
    { resolve(written: readonly Written[]): void; reject(error: Error): void } | undefined;

  constructor(
    private readonly queueOf: (store: Store) => Queue | undefined,
    private readonly previous: Member | undefined,
  ) {
    this.operation = previous?.operation ?? { needs: [], reruns: 0, isAlone: false };
    this.state = this.operation.isAlone ? 'alone' : 'free';
  }

  get needs(): readonly Need[] {
    return this.operation.needs;
  }

  get isWaiting(): boolean {
    return this.state === 'waiting';
  }

  /** In a group it counts as holding a transaction, so that the unit always asks it to commit. */
  get pinned(): boolean {
    return this.isBound || Boolean(this.own?.pinned);
  }

  session(store: Store, options: SessionOptions): Session {
    const queue = this.own ? undefined : this.queueOf(store);
    if (!queue) this.leave();
    const own = store.session(options);
    if (this.state === 'alone') return own;
    [this.own, this.queue, this.options] = [own, queue, options];
    this.tenant = options.tenant?.();
    return memberSession(own, this);
  }

  async load(requests: readonly LoadRequest[]): Promise<Answers> {
    const needs = needsOf(requests, this.tenant);
    const isUnusual = requests.some(({ lock }) => lock && lock !== 'update');
    if (isUnusual || this.needs.length + needs.length > MAX_KEYS) this.leave();
    this.check();
    if (this.state !== 'alone') this.note(needs);
    const waits =
      this.state === 'free' && !this.pinned && this.needs.some(({ id }) => this.isHot(id));
    if (waits) await this.awaitTurn();
    this.check();
    if (this.state === 'turn') return this.loadInTurn(requests, needs, waits);
    const answers = await (this.own as Session).load(requests);
    if (this.state === 'free') {
      this.earlier.requests.push(...requests);
      this.earlier.answers.push(...answers);
    }
    return answers;
  }

  async generateKeys(requests: readonly KeyRequest[]): Promise<string[][]> {
    this.check();
    return (this.state === 'turn' ? (this.group as Group) : (this.own as Session)).generateKeys(
      requests,
    );
  }

  async commit(changes: ChangeSet | undefined): Promise<readonly Written[]> {
    if (this.state === 'free' && !this.pinned) {
      const written = (changes?.checks ?? NONE).filter(({ intent }) => intent !== 'read');
      const ids = written.map((root) => rootId(root, this.tenant));
      this.claim(ids);
      // It would most likely lose, so it spares the round trip.
      const hot = new Set(ids.filter((id) => this.isHot(id)));
      if (hot.size > 0 && this.needs.some(({ id }) => hot.has(id))) this.discard('grouped');
    }
    this.check();
    if (this.state !== 'turn') return (this.own as Session).commit(changes);
    return this.handIn(changes ?? NO_CHANGES);
  }

  async end(): Promise<void> {
    this.queue?.contention.release(this.claimed, this);
    // An error may rest on the changes of earlier members, so it too must wait for their commit.
    if (this.state === 'turn' && this.dependsOnGroup)
      await this.handIn(NO_CHANGES).catch(() => this.discard('grouped'));
    else if (this.state === 'turn') this.become('alone');
    await this.own?.end();
  }

  leave(): void {
    if (this.state === 'handed-in') return;
    this.operation.isAlone = true;
    this.stepOut();
    if (this.state === 'void') throw discarded();
  }

  failed(conflicted: readonly RootRow[] | undefined): boolean {
    const { operation, queue, tenant } = this;
    if (conflicted && !operation.isAlone)
      queue?.contention.heat(conflicted.map((root) => rootId(root, tenant)));
    const isRerun =
      this.state === 'void' || Boolean(conflicted && this.state === 'alone' && this.group);
    if (isRerun && ++operation.reruns >= MAX_RERUNS) operation.isAlone = true;
    return isRerun;
  }

  resume(group?: Group): void {
    if (this.state !== 'waiting') return;
    this.group = group;
    this.dependsOnGroup = Boolean(group?.hasChanges);
    this.become(group ? 'turn' : 'free');
  }

  overrun(): void {
    // A first attempt may only have waited for the very operations that it kept waiting.
    this.operation.isAlone ||= this.dependsOnGroup || this.previous !== undefined;
    this.stepOut();
  }

  discard(next: 'alone' | 'grouped'): void {
    this.operation.isAlone ||= next === 'alone';
    this.pending?.reject(this.options.interrupt.error ?? discarded());
    this.become('void');
  }

  committed(written: readonly Written[]): void {
    this.pending?.resolve(written);
  }

  inDoubt(error: AmbitError): void {
    this.pending?.reject(error);
  }

  private get isBound(): boolean {
    return this.state === 'turn' || this.state === 'void';
  }

  /** Throws unless the attempt can go on. */
  private check(): void {
    if (this.options.tenant?.() !== this.tenant) this.leave();
    if (this.state === 'void') throw discarded();
  }

  private become(state: State): void {
    const wasWaiting = this.isWaiting;
    this.state = state;
    if (wasWaiting) this.pending?.resolve(NONE);
    else this.group?.endTurn(this);
  }

  private stepOut(): void {
    const isLost = this.state === 'void' || (this.state === 'turn' && this.dependsOnGroup);
    this.become(isLost ? 'void' : 'alone');
  }

  private isHot(id: string): boolean {
    return (this.queue as Queue).contention.isHot(id);
  }

  private note(needs: readonly Need[]): void {
    for (const need of needs) this.operation.needs.push(need);
    if (this.state === 'free') this.claim(needs.flatMap(({ id, lock }) => (lock ? [id] : [])));
  }

  private claim(ids: readonly string[]): void {
    this.queue?.contention.claim(ids, this);
    for (const id of ids) this.claimed.push(id);
  }

  private async awaitTurn(): Promise<void> {
    // What came with an include cannot be compared later. The next attempt waits before it reads.
    if (this.earlier.requests.some(({ include }) => include)) return this.discard('grouped');
    const { interrupt, lockTimeout } = this.options;
    interrupt.check();
    for (const need of this.needs) need.lock ||= this.isHot(need.id);
    this.locks = this.needs.filter(({ lock }) => lock).map(({ id }) => id);
    this.state = 'waiting';
    // The wait for a turn is a wait for a lock, of which the server knows nothing.
    const timer = lockTimeout && setTimeout(() => this.stepOut(), lockTimeout);
    await this.wait(
      () => this.queue?.add(this),
      () => this.stepOut(),
    ).finally(() => clearTimeout(timer));
    interrupt.check();
  }

  private async loadInTurn(
    requests: readonly LoadRequest[],
    needs: Need[],
    hasWaited: boolean,
  ): Promise<Answers> {
    const group = this.group as Group;
    // A lock that is taken out of order could deadlock. The next group takes it with the rest.
    if (needs.some((need) => (need.lock || this.isHot(need.id)) && !group.hasLocked(need))) {
      this.discard('grouped');
      this.check();
    }
    this.dependsOnGroup ||= requests.some(({ lock }) => lock);
    const [before, seen] = [this.earlier.requests.splice(0), this.earlier.answers.splice(0)];
    const answers = await group.load([...before, ...requests], hasWaited);
    if (!isDeepStrictEqual(answers.splice(0, before.length), seen)) this.discard('grouped');
    this.check();
    return answers;
  }

  private async handIn(changes: ChangeSet): Promise<readonly Written[]> {
    const group = this.group as Group;
    this.options.interrupt.check();
    this.state = 'handed-in';
    return this.wait(
      () => group.handIn(this, changes),
      () => group.withdraw(this),
    );
  }

  /** Waits for the queue or the group to answer. */
  private wait(ask: () => void, onInterrupt: () => void): Promise<readonly Written[]> {
    const stop = this.options.interrupt.listen(onInterrupt);
    return new Promise<readonly Written[]>((resolve, reject) => {
      this.pending = { resolve, reject };
      ask();
    }).finally(stop);
  }
}
