import { useMutation } from '@tanstack/react-query';
import { useRef } from 'react';
import { isRefusal } from './problem.js';
import { refreshData } from './query-client.js';
import { send, type Answer, type Command } from './request.js';

export interface Sender {
  /** Does nothing while the last command is under way. */
  send(command: Command): void;
  readonly pending: boolean;
  readonly error: Error | null;
  reset(): void;
}

/** Sends commands. One that failed keeps its `Idempotency-Key`, so sending it again is safe. */
export function useCommand<Body>(
  onDone: (answer: Answer<Body>) => void,
  onFailure?: (error: Error) => void,
): Sender {
  const keys = useRef(new Map<string, string>());
  const busy = useRef(false);
  const { mutate, isPending, error, reset } = useMutation({
    mutationFn: (command: Command) => {
      const text = JSON.stringify(command);
      const key = keys.current.get(text) ?? randomKey();
      keys.current.set(text, key);
      return send<Body>(command, key);
    },
    onSuccess: (answer) => {
      keys.current.clear();
      onDone(answer);
      refreshData();
    },
    onError: (failure) => {
      onFailure?.(failure);
      // It may have taken effect all the same.
      if (!isRefusal(failure)) refreshData();
    },
    onSettled: () => {
      busy.current = false;
    },
  });
  return {
    send: (command) => {
      if (busy.current) return;
      busy.current = true;
      mutate(command);
    },
    pending: isPending,
    error,
    reset,
  };
}

// `crypto.randomUUID` is missing on plain HTTP, as when a phone opens the desk on a local network.
function randomKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}
