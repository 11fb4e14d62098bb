import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { detached, type Broadcast, type Store } from '@ambit/core/internal';
import type pg from 'pg';

const CHANNEL = 'ambit_cache';
const FIRST_WAIT = 100;
const LONGEST_WAIT = 5_000;

type Hear = (message: string | undefined) => void;

/** Broadcasts with `NOTIFY`, and listens on a connection of its own, which it opens again if lost. */
export class Notifications implements Broadcast {
  private readonly sender = `${randomUUID()} `;

  constructor(
    private readonly store: Required<Pick<Store, 'execute'>>,
    private readonly connect: () => Promise<pg.Client>,
  ) {}

  async send(message: string): Promise<void> {
    await this.store.execute({
      text: 'select pg_notify($1, $2)',
      values: [CHANNEL, this.sender + message],
    });
  }

  async listen(hear: Hear): Promise<() => Promise<void>> {
    const stopping = new AbortController();
    const { signal } = stopping;
    let line = await this.open(hear);
    const keepListening = async (): Promise<void> => {
      for (await line.ended; !signal.aborted; await line.ended) {
        hear(undefined);
        line = (await this.reopen(hear, signal)) ?? line;
        hear(undefined);
        if (signal.aborted) await line.client.end();
      }
    };
    const listening = detached(keepListening);
    return async () => {
      stopping.abort();
      await Promise.all([line.client.end(), listening]);
    };
  }

  private async open(hear: Hear): Promise<Line> {
    const client = await this.connect();
    const ended = new Promise<void>((resolve) => client.once('end', resolve));
    client.on('notification', ({ payload = '' }) => {
      if (!payload.startsWith(this.sender)) hear(payload.slice(this.sender.length));
    });
    try {
      await client.query(`LISTEN ${CHANNEL}`);
    } catch (error) {
      await client.end();
      throw error;
    }
    return { client, ended };
  }

  private async reopen(hear: Hear, signal: AbortSignal): Promise<Line | undefined> {
    for (let wait = FIRST_WAIT; !signal.aborted; wait = Math.min(wait * 2, LONGEST_WAIT)) {
      try {
        await sleep(wait, undefined, { signal });
        return await this.open(hear);
      } catch {
        // The server is still away. Until it is back, copies expire at their maximum age.
      }
    }
    return undefined;
  }
}

interface Line {
  readonly client: pg.Client;
  readonly ended: Promise<void>;
}
