import { useState } from 'react';
import { hasCode } from './problem.js';
import { refreshData } from './query-client.js';
import type { Answer } from './request.js';
import type { Versioned } from './shapes.js';
import { useCommand, type Sender } from './use-command.js';

interface Options<Item> {
  /** What differs between two versions, in a sentence each. With none, the edit just goes ahead. */
  readonly differences: (seen: Item, current: Item) => readonly string[];
  readonly onDone: (answer: Answer<Item>) => void;
  /** To merge what the user typed into the newer version. */
  readonly onStale?: (seen: Item, current: Item) => void;
  /** For any other failure. */
  readonly onFailure?: (error: Error) => void;
}

export interface Editor<Item> extends Sender {
  /** The version that the user has seen. */
  readonly base: Item;
  /** What somebody else changed, if that stopped a save. */
  readonly theirChanges: readonly string[] | undefined;
}

/** Sends changes to the version of a record that the user has seen, and to no other. */
export function useEdit<Item extends Versioned>(
  opened: Item,
  options: Options<Item>,
): Editor<Item> {
  const [{ base, theirChanges }, setSeen] = useState<Pick<Editor<Item>, 'base' | 'theirChanges'>>({
    base: opened,
    theirChanges: undefined,
  });
  const sender = useCommand<Item>(options.onDone, (error, command) => {
    if (!hasCode(error, 'STALE')) return void options.onFailure?.(error);
    const current = error.details.current as Item;
    const changes = options.differences(base, current);
    if (changes.length === 0) return { ...command, version: current.version };
    setSeen({ base: current, theirChanges: changes });
    options.onStale?.(base, current);
    return refreshData();
  });
  return {
    ...sender,
    send: (command) => sender.send({ ...command, version: base.version }),
    error: hasCode(sender.error, 'STALE') ? null : sender.error,
    base,
    theirChanges,
  };
}
