import {
  identityOfEntity,
  invalidOption,
  type RaisedEvent,
  type RowWrite,
  type UnitOfWork,
} from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { awaitsKey, aggregateTypeOf } from '../plugin/aggregate-key.js';
import { dequeue, enqueue, type NewJob } from '../queue/enqueue.js';
import { digest } from '../values/text.js';
import { serialize, type MessageContext } from '../messages/envelope.js';
import type { Route, Routes } from '../messages/routes.js';

/** A command to enqueue, or with no `job`, the cancellation of a key. */
export interface Scheduled {
  readonly key: string | undefined;
  readonly job?: NewJob;
}

export const SCHEDULED = Symbol('scheduled');

export function contextOf({ tenant, user, runtime }: UnitOfWork): MessageContext {
  return { tenant, user, trace: runtime.tracing?.inject() };
}

/** Adds a unit's messages to its commit, and gives how many there are. */
export function enqueueOutgoing(
  unit: UnitOfWork,
  routes: Routes,
  events: readonly RaisedEvent[],
): number {
  const jobs: NewJob[] = [];
  let cause: MessageContext | undefined;
  for (const raised of events) {
    for (const { route, type } of routes.ofEvent(raised.event)) {
      const envelope = serialize(type, raised.event, (cause ??= contextOf(unit)));
      jobs.push({ handler: route.options.name, envelope, stream: streamOf(unit, route, raised) });
    }
  }
  const lastByKey = new Map<string, NewJob | undefined>();
  for (const { key, job } of unit.journals.read<Scheduled>(SCHEDULED)) {
    if (key !== undefined) lastByKey.set(key, job && { ...job, key });
    else if (job) jobs.push(job);
  }
  for (const job of lastByKey.values()) if (job) jobs.push(job);
  // graphile-worker's own replacement drops the new job, if a worker takes the old one meanwhile.
  if (lastByKey.size > 0) unit.addStatement(dequeue([...lastByKey.keys()]), 'last');
  if (jobs.length > 0) unit.addStatement(enqueue(jobs), 'last');
  return jobs.length;
}

/** Whether an event must be ordered by an aggregate that has no key until these are written. */
export function needsKeys(unit: UnitOfWork, routes: Routes, writes: readonly RowWrite[]): boolean {
  const sources = new Set<object | undefined>();
  for (const { event, aggregate } of unit.events.raised) {
    if (routes.ofEvent(event).some(({ route }) => route.options.ordered === true))
      sources.add(aggregate);
  }
  return sources.size > 0 && writes.some((write) => sources.has(write.entity) && awaitsKey(write));
}

function streamOf(
  { tenant, registry }: UnitOfWork,
  { options: { name, ordered } }: Route,
  { event, aggregate }: RaisedEvent,
): string | undefined {
  if (!ordered) return undefined;
  if (ordered !== true) {
    const key: unknown = ordered(event);
    if (typeof key === 'string') return digest(name, tenant, key);
    throw invalidOption(`ordered(event) of ${name}`, key, 'a string');
  }
  const model = aggregate && registry.modelOf(aggregate);
  const identity = model && identityOfEntity(model, aggregate);
  if (model && identity !== undefined)
    return digest(name, tenant, aggregateTypeOf(model), identity);
  throw new AmbitError(
    'INVALID_MESSAGE',
    `${name} takes its events in order per aggregate, but no stored aggregate recorded this ` +
      `${event.constructor.name}. Give it \`ordered: (event) => key\`.`,
  );
}
