import { useSyncExternalStore } from 'react';
import type { Command } from './request.js';

const STORAGE_KEY = 'deliveries';

/** A command that was sent, until the user has been told what became of it. */
export interface Delivery {
  /** Its `Idempotency-Key`. */
  readonly key: string;
  readonly command: Command;
  readonly userId: string;
  readonly sentAt: number;
  /** The last two are for a command whose form was gone by the time of its answer. */
  readonly state: 'sent' | 'lost' | 'saved' | 'failed';
  readonly error?: Error;
}

const listeners = new Set<() => void>();
let deliveries: readonly Delivery[] = [];

export function useDeliveries(): readonly Delivery[] {
  return useSyncExternalStore(subscribe, () => deliveries);
}

/** Adds the delivery, or replaces the one with its key. */
export function track(delivery: Delivery): void {
  store([...deliveries.filter(({ key }) => key !== delivery.key), delivery]);
}

export function forget(delivery: Delivery): void {
  store(deliveries.filter(({ key }) => key !== delivery.key));
}

/** Takes up the commands that had no answer when this tab was last unloaded. */
export function restoreDeliveries(): readonly Delivery[] {
  let stored: readonly Delivery[] = [];
  try {
    stored = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? '[]') as Delivery[];
  } catch {
    // A browser may refuse storage.
  }
  const restored = stored.filter(({ key }) => !deliveries.some((known) => known.key === key));
  for (const delivery of restored) track({ ...delivery, state: 'lost' });
  return restored;
}

function store(next: readonly Delivery[]): void {
  deliveries = next;
  try {
    const unanswered = next.filter(({ state }) => state === 'sent' || state === 'lost');
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify(unanswered));
  } catch {
    // Without storage, all still works but for a reload.
  }
  for (const listener of listeners) listener();
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}
