import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import { hasCode, isRefusal } from './problem.js';

export const SESSION_KEY = ['session'];
export const DATA_KEY = 'data';

export const queryClient: QueryClient = new QueryClient({
  queryCache: new QueryCache({
    onError: (error, query) => query.queryKey[0] === DATA_KEY && recheckSession(error),
  }),
  mutationCache: new MutationCache({ onError: recheckSession }),
  // A desk on this machine is in reach while the browser believes itself offline.
  defaultOptions: {
    queries: { networkMode: 'always', retry: (count, error) => count < 1 && !isRefusal(error) },
    mutations: { networkMode: 'always' },
  },
});

/** Loads again whatever is on the screen. */
export function refreshData(): void {
  void queryClient.invalidateQueries({ queryKey: [DATA_KEY] });
}

/** Brings up the sign-in dialog, or the user's new role, if that is what the error was about. */
export function recheckSession(error: unknown): void {
  if (!hasCode(error, 'UNAUTHENTICATED') && !hasCode(error, 'FORBIDDEN')) return;
  void queryClient.invalidateQueries({ queryKey: SESSION_KEY }, { cancelRefetch: false });
}
