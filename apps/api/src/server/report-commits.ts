import { AsyncLocalStorage } from 'node:async_hooks';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { RequestHandler, Response } from 'express';
import type { TimelineEntry, TimelineUnit } from 'ambit-uow';

interface Tally {
  readonly response: Response;
  readonly rows: Record<string, number>;
  roundTrips: number;
}

/** Says in the header `Desk-Commit` what a request's command wrote, and what that cost. */
export function reportCommits(app: NestExpressApplication): void {
  const responses = new AsyncLocalStorage<Response>();
  const tallies = new WeakMap<TimelineUnit, Tally>();
  const listener = (message: unknown): void => {
    const entry = message as TimelineEntry;
    const response = entry.type === 'begin' && entry.unit.kind === 'write' && responses.getStore();
    if (response) tallies.set(entry.unit, { response, rows: {}, roundTrips: 0 });
    const tally = tallies.get(entry.unit);
    if (tally && !tally.response.headersSent) count(tally, entry);
  };
  app
    .getHttpServer()
    .on('listening', () => subscribe('ambit:timeline', listener))
    .on('close', () => unsubscribe('ambit:timeline', listener));
  app.use(((_request, response, next) => responses.run(response, next)) satisfies RequestHandler);
}

function count(tally: Tally, entry: TimelineEntry): void {
  const { response, rows, roundTrips } = tally;
  if (entry.type === 'round-trip') tally.roundTrips++;
  if (entry.type === 'changes') {
    for (const { type } of entry.values()) rows[type] = (rows[type] ?? 0) + 1;
  }
  if (entry.type === 'end' && entry.outcome === 'committed' && Object.keys(rows).length > 0) {
    const { attempt: attempts, operation } = entry.unit;
    response.set('Desk-Commit', JSON.stringify({ rows, roundTrips, attempts, operation }));
  }
}
