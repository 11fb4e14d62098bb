import { useEffect, useRef, useState } from 'react';
import { useUser } from '../session/user.js';
import { deliver } from './deliver.js';
import { forget, track, type Delivery } from './deliveries.js';
import { isRefusal } from './problem.js';
import { recheckSession, refreshData } from './query-client.js';
import { send, type Answer, type Command } from './request.js';

export interface Sender<Sent = Command> {
  /** Does nothing while the last command is under way. */
  send(command: Sent): void;
  readonly pending: boolean;
  readonly error: Error | null;
  reset(): void;
}

type OnDone<Body> = (answer: Answer<Body>) => void;

/** May give a command to send in place of the one that failed. */
type OnFailure<Sent> = (error: Error, command: Sent) => Sent | void;

/** Sends changes, each to take effect once. After a lost answer it is pending until it knows more. */
export function useCommand<Body>(onDone: OnDone<Body>, onFailure?: OnFailure<Command>): Sender {
  const userId = useUser().id;
  const shown = useRef(false);
  useEffect(() => {
    shown.current = true;
    return () => void (shown.current = false);
  }, []);

  const transmit = async (command: Command): Promise<Answer<Body>> => {
    const sent: Delivery = { key: randomKey(), command, userId, sentAt: Date.now(), state: 'sent' };
    try {
      const answer = await deliver<Body>(sent);
      track({ ...sent, state: 'saved' });
      return answer;
    } catch (error) {
      track({ ...sent, state: 'failed', error: error as Error });
      throw error;
    } finally {
      if (shown.current) forget(sent);
    }
  };
  return useSender(
    transmit,
    (answer) => shown.current && onDone(answer),
    (error, command) => (shown.current ? onFailure?.(error, command) : undefined),
  );
}

type SessionCommand = Omit<Command, 'what'>;

/** For signing in and out. Such a command has no user to keep a key for, and may hold a password. */
export function useSessionCommand<Body>(
  onDone: OnDone<Body>,
  onFailure?: OnFailure<SessionCommand>,
): Sender<SessionCommand> {
  return useSender((command) => send<Body>(command), onDone, onFailure);
}

function useSender<Sent, Body>(
  transmit: (command: Sent) => Promise<Answer<Body>>,
  onDone: OnDone<Body>,
  onFailure: OnFailure<Sent> | undefined,
): Sender<Sent> {
  const busy = useRef(false);
  const [pending, setPending] = useState(false);
  const [error, setError] = useState<Error | null>(null);

  const run = (command: Sent): Promise<void> =>
    transmit(command).then(
      (answer) => {
        onDone(answer);
        refreshData();
      },
      (failure: Error) => {
        const next = onFailure?.(failure, command);
        if (next) return run(next);
        setError(failure);
        recheckSession(failure);
        return isRefusal(failure) ? undefined : refreshData();
      },
    );
  return {
    send: (command) => {
      if (busy.current) return;
      busy.current = true;
      setPending(true);
      setError(null);
      void run(command).finally(() => {
        busy.current = false;
        setPending(false);
      });
    },
    pending,
    error,
    reset: () => setError(null),
  };
}

// `crypto.randomUUID` is missing on plain HTTP, as when a phone opens the desk on a local network.
function randomKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}
