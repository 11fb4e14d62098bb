import { AmbitError } from '../../base/ambit-error.js';
import { label } from '../../model/identity.js';
import { Memento } from '../../track/memento.js';
import type { Snapshot } from '../../track/snapshot.js';
import { isPending, type Tracked } from '../../track/tracked.js';

/** An aggregate as it was when `refresh` was called, which drops only the edits made until then. */
export class RefreshRequest {
  private readonly memento: Memento;
  private readonly wasRemoved: boolean;
  /** Set if it had edits. They are still unflushed while this is its snapshot. */
  private readonly editedSince: Snapshot | undefined;

  constructor(private readonly tracked: Tracked) {
    tracked.counterpart?.sync();
    this.memento = new Memento().remember(tracked.model, tracked.entity);
    this.wasRemoved = tracked.removed;
    this.editedSince = isPending(tracked) ? tracked.snapshot : undefined;
  }

  /** Whether another branch has edited it since. Throws if that cannot be told from the edits to drop. */
  mustKeepEdits(): boolean {
    const { model, entity, removed, snapshot } = this.tracked;
    if (!isPending(this.tracked) || (removed === this.wasRemoved && this.memento.isIntact))
      return false;
    if (snapshot !== this.editedSince) return true;
    throw new AmbitError(
      'SCOPE_BUSY',
      `${label(model, entity)} was edited while \`refresh\` was dropping its earlier edits. Await the refresh first.`,
      { aggregate: model.name },
    );
  }
}
