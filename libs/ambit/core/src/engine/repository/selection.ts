import type { MatchOptions } from 'ambit-uow/domain';
import { conditionOf } from '@ambit/domain/internal';
import { checkLoadOptions, checkWhole } from '../../api/validate-options.js';
import type { EntityModel } from '../../model/model.js';
import type { Selection } from '../../model/predicate.js';
import { bind, bindOrder } from '../../query/bind.js';
import type { Crossing } from '../../query/relations.js';
import type { Context } from '../unit/context.js';

/** What `matching` asks of a store, with the filters that are on. */
export function selectionOf(
  context: Context,
  model: EntityModel,
  criteria: unknown,
  options: MatchOptions<unknown>,
): Selection {
  checkLoadOptions(options, ['lock', 'orderBy', 'limit', 'offset', 'include']);
  const { lock, orderBy, limit, offset = 0 } = options;
  checkWhole('limit', limit, 0);
  checkWhole('offset', offset, 0);
  const [joined, linked] = [new Set<EntityModel>(), new Set<EntityModel>()];
  const crossing: Crossing = { filterOf: (root) => context.filterOf(root), joined, linked };
  const asked = bind(model, conditionOf(criteria), crossing);
  const order = bindOrder(model, orderBy, crossing);
  const filters = context.filterOf(model);
  return {
    model,
    where: filters ? { kind: 'and', parts: [filters, asked] } : asked,
    except: [],
    joined: [...joined, ...linked],
    joinsForFilters: joined.size === 0,
    order,
    limit,
    offset,
    lock: lock === 'optimistic' ? undefined : lock,
  };
}
