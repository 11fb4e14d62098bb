import type { OpenOptions } from '../../api/options.js';
import type { OpenUnit } from '../../api/unit.js';
import { ASYNC_DISPOSE } from '../../base/async-dispose.js';
import type { Origin } from '../resources/origin.js';
import type { Runtime } from '../unit/runtime.js';
import { Conversation } from './conversation.js';

/** The units from `ambit.open()` that have not ended. It reports those that never will. */
export class OpenUnits {
  private readonly live = new Set<Conversation>();
  private readonly dropped = new FinalizationRegistry<Conversation>((conversation) => {
    void conversation.abandon('was dropped by its owner');
  });

  constructor(private readonly runtime: Runtime) {}

  open(options: OpenOptions, origin: Origin): OpenUnit {
    const conversation = this.start(options, origin);
    // Each method holds this token, so an owner that keeps only `commit` still counts as one.
    const token = { conversation };
    this.dropped.register(token, conversation, conversation);
    const owner = {
      run: (work) => token.conversation.run(work),
      commit: () => token.conversation.commit(),
      rollback: () => token.conversation.rollback(),
    } as OpenUnit;
    return Object.assign(owner, { [ASYNC_DISPOSE]: owner.rollback });
  }

  async abandonAll(): Promise<void> {
    await Promise.all([...this.live].map((unit) => unit.abandon('was still open at `close`')));
  }

  // A method of its own: closures of one call share their captures, and this one must not keep the token alive.
  private start(options: OpenOptions, origin: Origin): Conversation {
    const conversation: Conversation = new Conversation(this.runtime, options, origin, () => {
      this.live.delete(conversation);
      this.dropped.unregister(conversation);
    });
    this.live.add(conversation);
    return conversation;
  }
}
