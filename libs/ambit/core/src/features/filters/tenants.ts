import type { Tenancy } from '../../api/filters.js';
import { checkOptionNames, invalidOption } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { show } from '../../base/show.js';
import type { PlannedWrite } from '../../diff/draft-write.js';
import type { Context } from '../../engine/unit/context.js';
import type { UpsertRules } from '../../engine/unit/filter-hooks.js';
import { isFilterOff } from '../../engine/unit/filters-off.js';
import { noteFiltered } from '../../model/filtered-fields.js';
import { label } from '../../model/identity.js';
import { at, type EntityModel } from '../../model/model.js';
import type { Predicate } from '../../model/predicate.js';
import { relationsOf, targetOf } from '../../model/relation.js';
import type { Registry } from '../../port/registry.js';

export const TENANT = 'tenant';

/** Which rows belong to a tenant, and the rules for reading and writing them. */
export class Tenants {
  private readonly fields = new Map<EntityModel, number>();
  private readonly crossing = new WeakSet<Context>();

  constructor(tenancy: Tenancy | undefined, registry: Registry) {
    if (tenancy === undefined) return;
    checkOptionNames(tenancy, ['property', 'shared']);
    const { property, shared = [] } = tenancy;
    if (typeof property !== 'string') throw invalidOption('tenancy.property', property, 'a name');
    if (!Array.isArray(shared)) throw invalidOption('tenancy.shared', shared, 'a list of classes');
    const exempt = shared.map((type) => registry.rootModel(type).family);
    const owned = (model: EntityModel): boolean =>
      model.owner ? owned(model.owner) : !exempt.includes(model.family);
    const models = registry.stores.flatMap((store) => store.models);
    for (const model of models) if (!owned(model)) refuseTenantIds(model, owned);
    for (const model of models.filter(owned)) {
      const field = model.fields.findIndex(({ name, virtual }) => name === property && !virtual);
      if (field >= 0) {
        this.fields.set(model.family, field);
        model.family.tenantField = field;
        noteFiltered(model, [field]);
      } else if (!model.owner) {
        throw new AmbitError(
          'INVALID_OPTION',
          `${model.name} maps no ${property}. Map it, or list the class in \`tenancy.shared\`.`,
        );
      }
    }
  }

  get isOn(): boolean {
    return this.fields.size > 0;
  }

  covers(model: EntityModel): boolean {
    return this.fields.has(model.family);
  }

  /** The rows of the ambient tenant, for a model that it covers. */
  predicate(context: Context, model: EntityModel): Predicate {
    const field = this.fields.get(model.family) as number;
    return { kind: 'in', field, values: [this.stored(context, model, field)] };
  }

  /** The ambient tenant in one spelling, or `undefined` if there is none or no class has tenants. */
  current({ tenant }: Context): string | undefined {
    const [first] = this.fields;
    if (!first || !tenant) return undefined;
    return at(first[0].fields, first[1]).canonical(tenant) ?? tenant;
  }

  /** Lets a unit that has turned the filter off write the rows of any tenant. */
  allowCrossing(context: Context): void {
    this.crossing.add(context);
  }

  /** Gives a new root the ambient tenant, or checks the one that it has. */
  stampOrCheck(context: Context, model: EntityModel, aggregate: object): void {
    const field = model.fields[this.fields.get(model.family) ?? -1];
    const given = field?.read(aggregate);
    if (!field || given == null) this.stamp(context, model, aggregate);
    else if (!isFilterOff(context, TENANT))
      this.check(context, model, aggregate, field.encode(given));
  }

  /** Gives a new root the ambient tenant, if it has none. */
  stamp(context: Context, model: EntityModel, aggregate: object): void {
    const index = this.fields.get(model.family);
    if (index === undefined) return;
    const field = at(model.fields, index);
    if (field.read(aggregate) != null) return;
    field.write(aggregate, field.decode(this.stored(context, model, index)));
  }

  /** Stamps the rows that no `add` saw, and refuses one that would land in another tenant. */
  guard(context: Context, { kind, model, entity, after, changed, returned }: PlannedWrite): void {
    const index = this.fields.get(model.family);
    if (index === undefined || (kind !== 'insert' && !changed.includes(index))) return;
    if (kind === 'insert' && after[index] == null) {
      after[index] = this.stored(context, model, index);
      returned.push(index);
    } else if (!this.crossing.has(context)) this.check(context, model, entity, after[index]);
  }

  /** Refuses a set-based change of the tenant, with the filter on or off. */
  refuseAssignment(model: EntityModel, field: number): void {
    if (field !== this.fields.get(model.family)) return;
    throw new AmbitError(
      'WRONG_TENANT',
      `\`updateWhere\` cannot change ${model.name}.${at(model.fields, field).name}, which is its ` +
        "tenant. Edit the loaded objects, inside `uow.withoutFilters(['tenant'], work)`.",
      { aggregate: model.name },
    );
  }

  /** With the filter off a row may be of any tenant, and still overwrites only one of the same. */
  upserting(context: Context, model: EntityModel): UpsertRules {
    const field = this.fields.get(model.family);
    if (field === undefined) return { tenant: field, guards: [], stamp: () => undefined };
    const isOn = !isFilterOff(context, TENANT);
    const refusal = (subject: string): AmbitError =>
      new AmbitError(
        'WRONG_TENANT',
        `Cannot upsert ${subject}: another tenant has one. Use other values, or add the tenant ` +
          'to the unique constraint.',
        { aggregate: model.name },
      );
    return {
      tenant: field,
      guards: [{ test: { kind: 'same', field }, refusal }],
      stamp: (entity, row) => {
        if (row[field] == null) row[field] = this.stored(context, model, field);
        else if (isOn) this.check(context, model, entity, row[field]);
      },
    };
  }

  private check(context: Context, model: EntityModel, entity: object, text?: string | null): void {
    const index = this.fields.get(model.family) as number;
    const own = this.stored(context, model, index);
    if (text == null || at(model.fields, index).canonical(text) !== own) {
      throw wrongTenant(context, model, entity);
    }
  }

  private stored({ tenant }: Context, model: EntityModel, index: number): string {
    const field = at(model.fields, index);
    const text = tenant ? field.canonical(tenant) : undefined;
    if (text !== undefined) return text;
    throw new AmbitError(
      'NO_TENANT',
      tenant
        ? `The tenant ${show(tenant)} is not a value that ${model.name}.${field.name} can hold.`
        : `${model.name} belongs to a tenant, and none is set. Run this inside ` +
            '`ambit.request(work, { tenant })`.',
      { aggregate: model.name },
    );
  }
}

/** Every tenant reads a shared row, so it would see the ids of all the others. */
function refuseTenantIds(shared: EntityModel, isOwned: (model: EntityModel) => boolean): void {
  for (const relation of relationsOf(shared)) {
    const field = shared.fields.find(({ idsOf, virtual }) => idsOf === relation.name && !virtual);
    const target = targetOf(relation);
    if (!field || !isOwned(target)) continue;
    throw new AmbitError(
      'UNSUPPORTED_MAPPING',
      `${shared.name} is shared, so ${field.name} would show each tenant every tenant's ${target.name}. ` +
        `Remove that property, and include ${relation.name}.`,
      { aggregate: shared.name },
    );
  }
}

export function wrongTenant({ tenant }: Context, model: EntityModel, entity: object): AmbitError {
  return new AmbitError(
    'WRONG_TENANT',
    `Cannot write ${label(model, entity)}: its tenant is not ${show(tenant)}. Leave the tenant to ` +
      "Ambit, or cross tenants inside `uow.withoutFilters(['tenant'], work)`.",
    { aggregate: model.name },
  );
}
