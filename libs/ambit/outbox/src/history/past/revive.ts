import {
  at,
  freezeAggregate,
  holdersOf,
  hydrate,
  listening,
  stubOf,
  type Hydrated,
  type Loaded,
  type Store,
} from '@ambit/core/internal';
import type { PastEntity } from './assemble.js';

/** Says why history cannot know a field of an entity, if it cannot. */
export type WhyUnknown = (entity: PastEntity, field: number) => string | undefined;

interface Reviving {
  readonly store: Store;
  readonly whyUnknown: WhyUnknown;
  manager(): unknown;
  /** The error for reading a property that is not known. */
  refusal(property: string, reason: string): Error;
}

/** Builds and freezes an aggregate. A field that is not known throws when it is read. */
export async function revive(root: PastEntity, reviving: Reviving): Promise<object> {
  const { store, whyUnknown, refusal } = reviving;
  const unknown = new Map<Loaded['row'], Map<number, string>>();
  const withoutUnknown = (entity: PastEntity): Loaded => {
    const { model, links } = entity;
    const reasons = new Map<number, string>();
    const row = model.fields.map((_, field) => {
      const reason = whyUnknown(entity, field);
      if (reason) reasons.set(field, reason);
      return reason ? undefined : entity.row[field];
    });
    unknown.set(row, reasons);
    return { model, row, links, children: entity.children.map((list) => list.map(withoutUnknown)) };
  };
  let isFreezing = false;
  const guard = ({ model, row, entity, children }: Hydrated): void => {
    for (const [field, reason] of unknown.get(row) ?? []) {
      const through = model.references.filter(
        ({ role, fields }) => role === 'peer' && fields.includes(field),
      );
      const own = at(model.fields, field);
      for (const { name } of own.virtual ? through : [own, ...through]) {
        // Not enumerable, so that the rest of the object can be copied and serialized.
        Object.defineProperty(
          holdersOf(entity, name).at(-1) ?? entity,
          at(name.split('.').slice(-1), 0),
          {
            enumerable: false,
            configurable: true,
            get: (): undefined => {
              if (!isFreezing) throw refusal(`${model.name}.${name}`, reason);
            },
          },
        );
      }
    }
    children.flat().forEach(guard);
  };
  const built = hydrate(withoutUnknown(root));
  giveKeys(built);
  guard(built);
  for (const { model, entity } of listening([built], store))
    await store.listeners?.notifyLoad(model, entity, reviving.manager());
  isFreezing = true;
  freezeAggregate(built.model, built.entity);
  isFreezing = false;
  return built.entity;
}

/** A load leaves some relations to `include` or to eager loading, and the past has neither. */
function giveKeys({ model, row, entity, children, links }: Hydrated): void {
  for (const reference of model.references) {
    const isShown = reference.eager || reference.fields.some((n) => at(model.fields, n).virtual);
    if (reference.role === 'peer' && isShown) reference.write(entity, stubOf(reference, row));
  }
  model.links.forEach((relation, index) =>
    relation.write(
      entity,
      at(links, index).map((link) => stubOf(relation.toTarget, link)),
    ),
  );
  children.flat().forEach(giveKeys);
}
