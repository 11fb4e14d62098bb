import type { RevenueRow } from '../api/shapes.js';
import { useData } from '../api/use-data.js';

const STALE_MS = 5 * 60_000;

/** The countries that the desk has sold to. They are only suggestions, so a failure gives none. */
export function useCountries(): string[] {
  const params = { by: 'country', limit: 100 };
  const { data } = useData<{ items: RevenueRow[] }>('/reports/revenue', params, {
    staleTime: STALE_MS,
  });
  return (data?.items ?? []).flatMap(({ key }) => key ?? []).sort((a, b) => a.localeCompare(b));
}
