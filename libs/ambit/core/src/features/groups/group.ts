import { AmbitError } from '../../base/ambit-error.js';
import { Interrupt } from '../../base/interrupt.js';
import { Turns } from '../../engine/unit/turns.js';
import { at } from '../../model/model.js';
import type { SharedSession } from '../../port/shared-session.js';
import type {
  ChangeSet,
  KeyRequest,
  LoadRequest,
  SessionObserver,
  SessionOptions,
  Written,
} from '../../port/store.js';
import { KnownRows, type Answers } from './known-rows.js';
import { LOCK_WAIT_MS, TURN_MS } from './limits.js';
import { rootId, type Need } from './needs.js';

/** What a group needs of a member. */
export interface Seat {
  readonly options: SessionOptions;
  readonly tenant: string | undefined;
  readonly needs: readonly Need[];
  /** The ids of the roots that must be locked for it. */
  readonly locks: readonly string[];
  readonly isWaiting: boolean;
  /** Ends its wait: with its turn in a group, or else to go on by itself. */
  resume(group?: Group): void;
  /** Its turn has lasted too long. */
  overrun(): void;
  /** What it has read may never be committed, so it must run again. */
  discard(next: 'alone' | 'grouped'): void;
  committed(written: readonly Written[]): void;
  inDoubt(error: AmbitError): void;
}

/** A turn that has ended, and whose outcome waits for the commit. */
interface Part {
  readonly member: Seat;
  readonly changes: ChangeSet;
  written: readonly Written[];
}

/**
 * One transaction, in which members take turns. Their changes are kept back until the commit, or
 * until a member asks for something that only the store can answer.
 */
export class Group {
  /** The ids of the locked roots that members have changed. */
  readonly changed: string[] = [];
  /** Whether a member has changed anything, so that a later one may depend on it. */
  hasChanges = false;
  private readonly interrupt = new Interrupt();
  private readonly session: SharedSession;
  private readonly rows: KnownRows;
  private readonly calls = new Turns();
  private readonly parts: Part[] = [];
  /** How many of the parts the store has been sent. */
  private sent = 0;
  private turn: { readonly member: Seat; end(): void } | undefined;
  private state: 'open' | 'closed' | 'committing' = 'open';

  /** @param waiting The members that have yet to have their turn. */
  constructor(
    open: (options: SessionOptions) => SharedSession,
    private readonly waiting: Seat[],
  ) {
    const { tenant } = at(waiting, 0);
    const timeouts = waiting.map(({ options }) => options.lockTimeout ?? Infinity);
    this.session = open({
      readOnly: false,
      isolation: 'read-committed',
      lockTimeout: Math.min(LOCK_WAIT_MS, ...timeouts),
      interrupt: this.interrupt,
      lockFirst: [],
      enclosing: () => [],
      tenant: () => tenant,
      observer: waiting.some(({ options }) => options.observer) ? this.observer() : undefined,
    });
    this.rows = new KnownRows(this.session);
  }

  /** Gives the members that had no turn, for a later group. It never rejects. */
  async run(): Promise<Seat[]> {
    const { waiting } = this;
    try {
      await this.fetch(this.rows.requestsFor(waiting.flatMap(({ needs }) => needs)));
    } catch {
      // Each meets the cause again by itself, under its own time-outs, if it is the one concerned.
      await this.session.end();
      for (const member of waiting) member.resume();
      return [];
    }
    const closesAt = performance.now() + TURN_MS;
    while (this.state === 'open' && waiting.length > 0 && performance.now() < closesAt) {
      const member = waiting.shift() as Seat;
      if (member.isWaiting) await this.giveTurn(member);
      await this.calls.idle();
    }
    await this.commit();
    await this.session.end();
    return waiting;
  }

  hasLocked(need: Need): boolean {
    return this.rows.wasLocked(need);
  }

  /** @param hasWaited They were made before the group began, so nothing that it has read is older. */
  load(requests: readonly LoadRequest[], hasWaited: boolean): Answers | Promise<Answers> {
    const isCurrent = hasWaited || this.rows.areLocked(requests);
    const known = isCurrent ? this.rows.answer(requests) : undefined;
    return known ?? this.call(() => this.fetch(requests));
  }

  generateKeys(requests: readonly KeyRequest[]): Promise<string[][]> {
    return this.call(() => this.session.generateKeys(requests));
  }

  /** Ends a member's turn. It hears of the outcome once the group has committed. */
  handIn(member: Seat, own: ChangeSet): void {
    const checks = own.checks.map((check) => {
      if (!this.rows.holds(check)) return check;
      this.changed.push(rootId(check, member.tenant));
      return { ...check, held: true };
    });
    const changes = { ...own, checks };
    try {
      this.rows.apply(changes);
    } catch {
      // The known rows may be half changed. Alone, the member meets the cause as its own error.
      this.state = 'closed';
      return member.discard('alone');
    }
    this.hasChanges ||= changes.writes.length > 0;
    // A root that was deleted later in this transaction would share the date, and bring the row back.
    if (changes.writes.some(({ kind }) => kind === 'soft-delete')) this.state = 'closed';
    this.parts.push({ member, changes, written: [] });
    this.endTurn(member);
  }

  endTurn(member: Seat): void {
    if (this.turn?.member === member) this.turn.end();
  }

  /** Takes back what an interrupted member has handed in, if that is still possible. */
  withdraw(member: Seat): void {
    const index = this.parts.findIndex((part) => part.member === member);
    if (index < 0) return;
    if (this.state === 'committing') {
      // Only the server can decide now. A commit that is merely on its way is left to arrive.
      setTimeout(() => this.cancel(), TURN_MS).unref();
    } else if (index >= this.sent) {
      this.discardFrom(index);
    } else {
      this.discardFrom(0);
      this.cancel();
    }
  }

  private giveTurn(member: Seat): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => member.overrun(), TURN_MS);
      const end = (): void => {
        clearTimeout(timer);
        this.turn = undefined;
        resolve();
      };
      this.turn = { member, end };
      member.resume(this);
    });
  }

  /** Makes a call for the member whose turn it is. If it fails, that member has been discarded. */
  private call<T>(task: () => Promise<T>): Promise<T> {
    const [caller, from] = [this.turn?.member, this.sent];
    return this.calls.take(() =>
      task().catch(async () => {
        const isInnocent = await this.recover(from);
        caller?.discard(isInnocent ? 'grouped' : 'alone');
        // The cause may be another member's, and may quote its values.
        throw discarded();
      }),
    );
  }

  private async fetch(requests: readonly LoadRequest[]): Promise<Answers> {
    const parts = this.takeUnsent();
    const { written, loaded } = await this.session.load(changesOf(parts), requests);
    parts.forEach((part, index) => (part.written = at(written, index)));
    this.rows.keep(requests, loaded);
    return loaded;
  }

  private async commit(): Promise<void> {
    while (this.parts.length > 0) {
      const from = this.sent;
      const parts = this.takeUnsent();
      this.state = 'committing';
      try {
        const written = await this.session.commit(changesOf(parts));
        parts.forEach((part, index) => (part.written = at(written, index)));
        for (const { member, written } of this.parts.splice(0)) member.committed(written);
      } catch (error) {
        if (error instanceof AmbitError && error.code === 'COMMIT_UNKNOWN')
          for (const { member } of this.parts.splice(0)) member.inDoubt(error);
        else await this.recover(from);
      }
    }
  }

  /**
   * After a failed call that sent the parts `from` on, keeps those ahead of the one at fault.
   * Says whether a part was at fault.
   */
  private async recover(from: number): Promise<boolean> {
    const index = await this.session.recover();
    if (index === undefined) {
      this.discardFrom(0);
      return false;
    }
    this.sent = from;
    this.parts[from + index]?.member.discard('alone');
    this.discardFrom(from + index);
    for (const { member } of [...this.parts])
      if (member.options.interrupt.error) this.withdraw(member);
    return true;
  }

  /** Drops the parts from one on, and the present turn, all of which may depend on it. */
  private discardFrom(index: number): void {
    this.state = 'closed';
    for (const { member } of this.parts.splice(index)) member.discard('grouped');
    this.turn?.member.discard('grouped');
  }

  private takeUnsent(): Part[] {
    const parts = this.parts.slice(this.sent);
    this.sent = this.parts.length;
    return parts;
  }

  private cancel(): void {
    this.interrupt.fire('A member of the group was interrupted.');
  }

  /** Each round trip is reported once, to a member that waits for it. */
  private observer(): SessionObserver {
    const listener = (): SessionObserver | undefined =>
      (this.turn?.member ?? this.parts[0]?.member ?? this.waiting.find((one) => one.isWaiting))
        ?.options.observer;
    return {
      roundTrip: (trip) => listener()?.roundTrip(trip),
      poolWait: (ms) => listener()?.poolWait(ms),
    };
  }
}

/** What the calls of a discarded attempt throw. It never reaches the operation's caller. */
export function discarded(): AmbitError {
  return new AmbitError(
    'CONFLICT',
    'This attempt cannot commit with its group. Let the error pass, and the work runs again.',
  );
}

function changesOf(parts: readonly Part[]): ChangeSet[] {
  return parts.map(({ changes }) => changes);
}
