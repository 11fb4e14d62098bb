import {
  identityOfEntity,
  invalidOption,
  type RaisedEvent,
  type RowWrite,
  type SqlStatement,
  type Store,
  type UnitContext,
} from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { awaitsKey, aggregateTypeOf, withPortableCase } from '../plugin/aggregate-key.js';
import { dequeue, enqueue, type NewJob } from '../queue/enqueue.js';
import { digest } from '../values/text.js';
import { serialize, type CatchUp, type MessageContext } from '../messages/envelope.js';
import type { Route, Routes } from '../messages/routes.js';

/** A command to enqueue, or with no `job`, the cancellation of a key. */
export interface Scheduled {
  readonly key: string | undefined;
  readonly job?: NewJob;
}

export const SCHEDULED = Symbol('scheduled');

export function contextOf({ tenant, user, runtime }: UnitContext): MessageContext {
  return { tenant, user, trace: runtime.tracing?.inject() };
}

/** The statements that enqueue some messages. */
export interface Outgoing {
  readonly statements: readonly SqlStatement[];
  readonly count: number;
}

/**
 * Turns these events, and the commands that the unit has scheduled so far, into jobs.
 * @param mayWrite Whether the unit may write to a store before it ends.
 */
export function takeOutgoing(
  unit: UnitContext,
  routes: Routes,
  events: readonly RaisedEvent[],
  mayWrite: (store: Store) => boolean,
): Outgoing {
  const jobs: NewJob[] = [];
  let cause: MessageContext | undefined;
  for (const raised of events) {
    for (const { route, type } of routes.ofEvent(raised.event)) {
      const envelope = serialize(type, raised.event, (cause ??= contextOf(unit)));
      jobs.push({ handler: route.options.name, envelope, stream: streamOf(unit, route, raised) });
    }
  }
  const lastByKey = new Map<string, NewJob | undefined>();
  const scheduled = unit.journals.read<Scheduled>(SCHEDULED);
  if (scheduled.length > 0) unit.journals.replace(SCHEDULED, []);
  for (const { key, job } of scheduled) {
    if (key !== undefined) lastByKey.set(key, job && { ...job, key });
    else if (job) jobs.push(job);
  }
  for (const job of lastByKey.values()) if (job) jobs.push(job);
  const statements: SqlStatement[] = [];
  // graphile-worker's own replacement drops the new job, if a worker takes the old one meanwhile.
  if (lastByKey.size > 0) statements.push(dequeue([...lastByKey.keys()]));
  if (jobs.length > 0) statements.push(enqueue(jobs, catchUpOf(unit, mayWrite)));
  return { statements, count: jobs.length };
}

function catchUpOf(unit: UnitContext, mayWrite: (store: Store) => boolean): CatchUp | undefined {
  const { registry, runtime } = unit;
  const others = runtime.plugins.some((plugin) => plugin.coordinate)
    ? registry.stores.slice(1)
    : [];
  const databases = others.filter(mayWrite).map((store) => registry.nameOf(store));
  const caches = runtime.plugins.some((plugin) => plugin.outdatedBy?.(unit));
  return databases.length > 0 || caches ? { databases, caches } : undefined;
}

/** Whether an event must be ordered by an aggregate that has no key until these are written. */
export function needsKeys(unit: UnitContext, routes: Routes, writes: readonly RowWrite[]): boolean {
  const sources = new Set<object | undefined>();
  for (const { event, aggregate } of unit.events.pending) {
    if (routes.ofEvent(event).some(({ route }) => route.options.ordered === true))
      sources.add(aggregate);
  }
  return sources.size > 0 && writes.some((write) => sources.has(write.entity) && awaitsKey(write));
}

function streamOf(
  { tenant, registry }: UnitContext,
  { options: { name, ordered }, isOpen }: Route,
  { event, aggregate }: RaisedEvent,
): string | undefined {
  if (!ordered) return undefined;
  if (ordered !== true) {
    const key: unknown = ordered(event);
    if (typeof key === 'string') return digest(name, tenant, key);
    throw invalidOption(`ordered(event) of ${name}`, key, 'a string');
  }
  const model = aggregate && registry.modelOf(aggregate);
  const identity = model && identityOfEntity(withPortableCase(model), aggregate);
  if (model && identity !== undefined)
    return digest(name, tenant, aggregateTypeOf(model), identity);
  if (isOpen && !aggregate) return undefined;
  throw new AmbitError(
    'INVALID_MESSAGE',
    `${name} takes its events in order per aggregate, but no stored aggregate recorded this ` +
      `${event.constructor.name}. Give it \`ordered: (event) => key\`.`,
  );
}
