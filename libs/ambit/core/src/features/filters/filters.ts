import { conditionOf } from '@ambit/domain/internal';
import type { Filter } from '../../api/filters.js';
import { invalidOption } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import type { Difference } from '../../diff/difference.js';
import type { Context } from '../../engine/unit/context.js';
import type { FilterHooks, UpsertRules } from '../../engine/unit/filter-hooks.js';
import { isFilterOff } from '../../engine/unit/filters-off.js';
import type { Assignment } from '../../model/expression.js';
import { fieldsReadBy, noteFiltered } from '../../model/filtered-fields.js';
import { label } from '../../model/identity.js';
import type { EntityModel } from '../../model/model.js';
import type { Predicate } from '../../model/predicate.js';
import type { Registry } from '../../port/registry.js';
import type { Guard } from '../../port/set-write.js';
import type { Loaded, Store } from '../../port/store.js';
import { bind } from '../../query/bind.js';
import { rowMatcher } from '../../query/evaluate.js';
import { rootOf, unflushed } from '../../query/pending.js';
import { hydrate } from '../../track/hydrate.js';
import type { Tracked } from '../../track/tracked.js';
import { TENANT, wrongTenant, type Tenants } from './tenants.js';

export const SOFT_DELETE = 'softDelete';
const BUILT_IN = [SOFT_DELETE, TENANT];

interface Rule {
  readonly name: string;
  predicate(context: Context): Predicate;
}

/** The global filters of one Ambit. */
export class Filters implements FilterHooks {
  private readonly names = [...BUILT_IN];
  private readonly rules = new Map<EntityModel, Rule[]>();

  constructor(
    filters: Readonly<Record<string, Filter | readonly Filter[]>>,
    private readonly tenants: Tenants,
    registry: Registry,
  ) {
    for (const model of registry.stores.flatMap((store) => store.models)) {
      if (model.owner || model.family !== model) continue;
      const { deleteDate: field } = model;
      if (field !== undefined) this.add(model, SOFT_DELETE, () => ({ kind: 'null', field }));
      if (tenants.covers(model)) this.add(model, TENANT, (who) => tenants.predicate(who, model));
    }
    for (const [name, list] of Object.entries(filters)) {
      if (this.names.includes(name)) throw invalidOption('filters', name, 'free of built-in names');
      this.names.push(name);
      for (const filter of [list].flat()) this.addCustom(name, filter, registry);
    }
  }

  of(context: Context, model: EntityModel): Predicate | undefined {
    const parts = this.active(context, model).map((rule) => rule.predicate(context));
    return parts.length > 1 ? { kind: 'and', parts } : parts[0];
  }

  tenantOf(context: Context): string | undefined {
    return isFilterOff(context, TENANT) ? undefined : this.tenants.current(context);
  }

  turningOff(context: Context, names: readonly string[]): void {
    if (!Array.isArray(names) || names.some((name) => !this.names.includes(name))) {
      throw invalidOption('names', names, `a list of filters, out of ${this.names.join(', ')}`);
    }
    if (names.includes(TENANT)) this.tenants.allowCrossing(context);
  }

  adding(context: Context, model: EntityModel, aggregate: object): void {
    this.tenants.stampOrCheck(context, model, aggregate);
  }

  stamp(context: Context, model: EntityModel, aggregate: object): void {
    this.tenants.stamp(context, model, aggregate);
  }

  /** Refuses an aggregate that this unit could not have loaded. */
  attaching(context: Context, { entity, snapshot }: Tracked): void {
    if (snapshot) this.refuseHidden(context, unflushed(snapshot), entity, 'attach');
  }

  merging(context: Context, stored: Loaded): void {
    this.refuseHidden(context, stored, hydrate(stored).entity, 'merge');
  }

  writing(context: Context, { writes }: Difference): void {
    if (this.tenants.isOn) for (const write of writes) this.tenants.guard(context, write);
  }

  assigning(model: EntityModel, assignments: readonly Assignment[]): void {
    for (const { field } of assignments) this.tenants.refuseAssignment(model, field);
  }

  upserting(context: Context, model: EntityModel): UpsertRules {
    const rules = this.tenants.upserting(context, model);
    const others = this.active(context, model)
      .filter(({ name }) => name !== TENANT)
      .map(({ name, predicate }): Guard => ({
        test: predicate(context),
        refusal: (subject) => filtered(`Cannot upsert ${subject}`, 'hides the stored one', name),
      }));
    return { ...rules, guards: [...rules.guards, ...others] };
  }

  /** Refuses a statement of TypeORM's that would get round a filter. */
  managerQuery(context: Context, store: Store, text: string): void {
    if (!this.tenants.isOn && this.names.length === BUILT_IN.length) return;
    // TypeORM hides soft-deleted rows by itself.
    const enforced = [SOFT_DELETE, ...(store.securesRows ? [TENANT] : [])];
    for (const model of store.modelsIn?.(text) ?? []) {
      const rule = this.active(context, rootOf(model)).find(({ name }) => !enforced.includes(name));
      if (!rule) continue;
      const reason = 'cannot be applied there. Use a repository or a projection';
      throw filtered(`\`manager\` cannot reach ${model.name}`, reason, rule.name);
    }
  }

  private refuseHidden(context: Context, stored: Loaded, entity: object, verb: string): void {
    const { model } = stored;
    const failed = this.active(context, model).filter(
      (rule) => !rowMatcher(model, rule.predicate(context))(stored),
    );
    if (failed.some(({ name }) => name === TENANT)) throw wrongTenant(context, model, entity);
    if (failed[0])
      throw filtered(`Cannot ${verb} ${label(model, entity)}`, 'hides it', failed[0].name);
  }

  private active(context: Context, model: EntityModel): Rule[] {
    return this.rules.get(model.family)?.filter(({ name }) => !isFilterOff(context, name)) ?? [];
  }

  private addCustom(name: string, filter: Filter, registry: Registry): void {
    if (typeof filter?.criteria !== 'function') {
      throw invalidOption(`filters.${name}`, filter, 'made by `filter(Class, criteria)`');
    }
    const model = registry.rootModel(filter.type);
    if (model.family !== model) {
      throw invalidOption(`filters.${name}`, model.name, `on the base class, ${model.family.name}`);
    }
    this.add(model, name, ({ handle }) => {
      const condition = conditionOf(filter.criteria, { argument: handle });
      const predicate = bind(model, condition);
      noteFiltered(model, fieldsReadBy(model, predicate));
      return predicate;
    });
  }

  private add(model: EntityModel, name: string, predicate: Rule['predicate']): void {
    if (name !== SOFT_DELETE) model.isFiltered = true;
    this.rules.set(model, [...(this.rules.get(model) ?? []), { name, predicate }]);
  }
}

function filtered(action: string, reason: string, name: string): AmbitError {
  return new AmbitError(
    'FILTERED',
    `${action}: the filter ${name} ${reason}. To turn it off, call this inside ` +
      `\`uow.withoutFilters(['${name}'], work)\`.`,
  );
}
