import type { SetLog, SetWrite, SetWritten } from '../../port/set-write.js';
import { isPending, type Tracked } from '../../track/tracked.js';
import { Watcher } from '../flush/watcher.js';
import type { Scope } from '../unit/scope.js';
import { showWrites } from './show-writes.js';
import type { UnitContext } from '../unit/unit-context.js';

/**
 * Flushes, sends a set-based write, and brings the tracked aggregates up to date, all in one turn.
 * @param plan Runs after the flush, which generates keys. Its refusal dooms nothing.
 */
export async function sendSet(
  unit: UnitContext,
  scope: Scope,
  plan: () => SetWrite,
  beforeFlush?: () => Promise<void>,
): Promise<SetWritten> {
  const outcome = await unit.exclusive(scope, async () => {
    await beforeFlush?.();
    await unit.flusher.flush(scope);
    let write: SetWrite;
    try {
      write = plan();
    } catch (refusal) {
      return { refusal };
    }
    return send(unit, scope, write);
  });
  if ('refusal' in outcome) throw outcome.refusal;
  return outcome;
}

async function send(unit: UnitContext, scope: Scope, write: SetWrite): Promise<SetWritten> {
  const { tracker, registry, sessions, runtime } = unit;
  const { model, kind } = write;
  let log: SetLog | undefined;
  for (const plugin of runtime.plugins)
    log = (await plugin.writingSet?.(unit, model, kind === 'remove')) ?? log;

  const store = registry.storeOf(model);
  const watcher = new Watcher(unit, store);
  const written = await sessions.of(store).writeSet(write, watcher.start(), log);
  watcher.note(written.effects);
  watcher.noteTouched(model, written.touched);

  const removable =
    kind === 'remove' ? tracker.all().filter((each) => each.outdated && !hasDeleteDate(each)) : [];
  await scope.callBack((inner) => showWrites(unit, inner, written.count > 0 ? model : undefined));
  for (const tracked of removable)
    if (hasDeleteDate(tracked) && !isPending(tracked)) tracker.release(tracked);
  return written;
}

function hasDeleteDate({ model, snapshot }: Tracked): boolean {
  return snapshot?.row[model.deleteDate ?? -1] != null;
}
