import { fold } from '@desk/contracts';
import type { RevenueRow } from '@desk/sales/application';
import { countryOf, Money } from '@desk/sales/domain';

/**
 * Makes one row of those that spell the same country, the best first. It takes the country's
 * English name, while a country with one spelling keeps that.
 */
export function mergeCountries(bySpelling: readonly RevenueRow[]): RevenueRow[] {
  const merged = new Map<string | null, RevenueRow>();
  for (const row of bySpelling) {
    const name = countryOf(row.key);
    const country = name ?? (row.key && fold(row.key).trim());
    const other = merged.get(country);
    merged.set(country, other ? together(other, row, name) : row);
  }
  return [...merged.values()].sort((a, b) => Number(b.revenue) - Number(a.revenue));
}

function together(a: RevenueRow, b: RevenueRow, name: string | undefined): RevenueRow {
  return {
    key: name ?? a.key,
    label: name ?? a.label,
    orders: a.orders + b.orders,
    revenue: String(Money.of(a.revenue).plus(Money.of(b.revenue))),
  };
}
