import type { Id } from 'ambit-uow/domain';

type EntityValues<T> = { readonly [Name in keyof T]?: T[Name] | EntityValues<T[Name]> | undefined };

/** Converts between an entity and the domain object that stands for it. Ambit calls it often, so keep it pure. */
export interface Mapper<Domain extends object, Entity extends object> {
  toDomain(entity: Entity): Domain;
  /** An entity, or a plain object of its shape. A property that it never sets is left as stored. */
  toEntity(domain: Domain): EntityValues<Entity>;
  /** The entity's path for each path of the domain object that criteria and `orderBy` may use. */
  readonly fields?: Readonly<Record<string, string>>;
  /** Give both if the two classes hold their ids in different forms. */
  toEntityId?(id: Id): Id;
  toDomainId?(id: Id): Id;
}
