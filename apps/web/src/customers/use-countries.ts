import type { RevenueRow } from '../api/shapes.js';
import { useData } from '../api/use-data.js';
import type { EditField } from '../edit/edit-fields.js';

const STALE_MS = 5 * 60_000;

/** The countries that the desk has sold to. They are only suggestions, so a failure gives none. */
export function useCountries(): string[] {
  const params = { by: 'country', limit: 100 };
  const { data } = useData<{ items: RevenueRow[] }>('/reports/revenue', params, {
    staleTime: STALE_MS,
  });
  return (data?.items ?? []).flatMap(({ key }) => key ?? []).sort((a, b) => a.localeCompare(b));
}

/** Every country that an address can have, for a list to choose from. */
export function useCountryOptions(): Required<Pick<EditField, 'options' | 'hint'>> {
  const { data, error } = useData<{ items: string[] }>('/countries', {}, { staleTime: STALE_MS });
  return {
    options: [['', 'Not known'], ...(data?.items ?? []).map((name) => [name, name] as const)],
    hint:
      !data && error
        ? `The countries could not be loaded. ${error.message}`
        : 'It decides the tax.',
  };
}
