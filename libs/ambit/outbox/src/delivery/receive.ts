import { currentUnit, type Runtime } from '@ambit/core/internal';
import { finishCommitted } from '@ambit/typeorm/internal';
import { AmbitError } from 'ambit-uow';
import type { Payload } from '../messages/envelope.js';
import type { Route } from '../messages/routes.js';
import { decode } from '../values/decode.js';
import { inboxStatements } from './inbox.js';

const CONFLICT_RETRIES = 5;

/** Runs a handler in a request and a unit of its own, which writes the inbox row first. */
export async function receive(
  runtime: Runtime,
  { types, handler, options, isOpen }: Route,
  payload: Payload,
  { attempt, keepInbox }: { readonly attempt: number; readonly keepInbox: number },
): Promise<void> {
  const { ambit, tracing } = runtime;
  const { id, type: typeName, version, data, plain, tenant, user, trace } = payload.envelope;
  const { name, unit } = options;
  const type = types.find((one) => one.name === typeName && !(plain && isOpen));
  if (!type && !isOpen) {
    throw new AmbitError(
      'INVALID_MESSAGE',
      `${name} does not handle ${typeName}. If that class was renamed, give it the old name as ` +
        'its static `messageName`.',
    );
  }
  const named = isOpen && { type: typeName, version: type?.version ?? version };
  await catchUpWith(runtime, payload);
  const run = (): Promise<void> =>
    ambit.run(
      async (uow) => {
        for (const statement of inboxStatements(payload, keepInbox)) {
          currentUnit(ambit)?.addStatement(statement, 'first');
        }
        const message = type ? type.read(data, version) : (decode(data) as object);
        await handler(message, uow, { id, attempt, ...named });
      },
      { retry: CONFLICT_RETRIES, name, ...unit },
    );
  const inRequest = (): Promise<void> => ambit.request(run, { tenant, user });
  return tracing?.span({ kind: 'message', name, parent: trace }, inRequest) ?? inRequest();
}

/** Makes sure that the handler will see what the units before it have committed. */
async function catchUpWith(runtime: Runtime, { catchUp, place }: Payload): Promise<void> {
  if (catchUp?.databases.length) await finishCommitted(runtime, catchUp.databases);
  // The inbox of the message before this one committed ahead of its handler's other databases.
  if (place && place.position > 1) await finishCommitted(runtime);
  if (catchUp?.caches) for (const plugin of runtime.plugins) plugin.forget?.();
}
