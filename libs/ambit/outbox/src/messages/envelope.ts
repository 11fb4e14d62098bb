import { randomUUID } from 'node:crypto';
import type { User } from 'ambit-uow';
import type { Json } from '../values/encode.js';
import { storedText } from '../values/text.js';
import type { MessageType } from './message-type.js';

/** What a message inherits from the unit that enqueued it. */
export interface MessageContext {
  readonly tenant: string | undefined;
  readonly user: User | undefined;
  readonly trace: Readonly<Record<string, string>> | undefined;
}

/** One event or command on its way to one handler. */
export interface Envelope extends MessageContext {
  readonly id: string;
  readonly type: string;
  readonly version: number;
  readonly data: Json;
  /** Set if the handler does not list its class, and so gets the data as it is. */
  readonly plain?: true;
}

/** A message's sequence number, from 1, in a stream that is delivered in order. */
export interface StreamPosition {
  readonly stream: string;
  readonly position: number;
}

/** What a message can overtake, of its own unit's commit. */
export interface CatchUp {
  /** The databases that commit after the queue's own, in a two-phase commit. */
  readonly databases: readonly string[];
  /** The unit wrote a cached class, of which other processes are told only after the commit. */
  readonly caches: boolean;
}

/** The payload of a job. */
export interface Payload {
  readonly envelope: Envelope;
  readonly place: StreamPosition | null;
  readonly catchUp?: CatchUp | null;
}

export function serialize(type: MessageType, message: object, cause: MessageContext): string {
  const { name, version } = type;
  const envelope: Envelope = {
    ...cause,
    id: randomUUID(),
    type: name,
    version,
    data: type.write(message),
    ...(type.isPlain && { plain: true }),
  };
  return storedText(`A ${name}`, envelope);
}
