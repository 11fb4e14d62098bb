import {
  keepPreviousData,
  useInfiniteQuery,
  useQuery,
  type UseInfiniteQueryResult,
  type UseQueryOptions,
  type UseQueryResult,
} from '@tanstack/react-query';
import { DATA_KEY, queryClient } from './query-client.js';
import { get } from './request.js';
import type { Page } from './shapes.js';
import { apiUrl, type Params } from './urls.js';

export type Pages<Item> = UseInfiniteQueryResult<readonly Item[]>;

export function useData<Data>(
  route: string,
  params: Params = {},
  options: Omit<UseQueryOptions<Data>, 'queryKey' | 'queryFn'> = {},
): UseQueryResult<Data> {
  const url = apiUrl(route, params);
  return useQuery({
    queryKey: [DATA_KEY, url],
    queryFn: ({ signal }) => get<Data>(url, signal),
    ...options,
  });
}

/** The items of every page so far. Those of the last search stay until the next has answered. */
export function usePages<Item>(route: string, params: Params = {}): Pages<Item> {
  return useInfiniteQuery({
    queryKey: [DATA_KEY, apiUrl(route, params), 'pages'],
    queryFn: ({ pageParam, signal }) =>
      get<Page<Item>>(apiUrl(route, { ...params, after: pageParam }), signal),
    initialPageParam: '',
    getNextPageParam: (page) => page.next,
    select: ({ pages }) => pages.flatMap((page) => page.items),
    placeholderData: keepPreviousData,
  });
}

/** Shows what a command answered, with no wait for the route to be read again. */
export function showData(route: string, data: unknown): void {
  queryClient.setQueryData([DATA_KEY, apiUrl(route)], data);
}
