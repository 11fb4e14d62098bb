import type { Fields, Specification } from 'ambit-uow/domain';
import type { Filter, FilterContext } from '../../api/filters.js';
import type { Class } from '../../api/unit.js';

/**
 * Makes a global filter. `criteria` runs for each query.
 *
 * @example
 * ```ts
 * const mine = filter(Order, (order, { user }) => order.clerkId.eq(user?.id ?? ''));
 * await createAmbit({ databases, filters: { mine } });
 * ```
 */
export function filter<T extends object>(
  type: Class<T>,
  criteria: (fields: Fields<T>, context: FilterContext) => Specification<T>,
): Filter {
  return { type, criteria };
}
