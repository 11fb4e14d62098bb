import {
  lazyProperty,
  type Cascade,
  type ForeignKey,
  type Links,
  type Peer,
  type Property,
  type Reference,
} from '@ambit/core/internal';
import type { EntityMetadata } from 'typeorm';
import { declarationOf } from './declaration.js';
import type { Factories } from './instances.js';
import { inverseOf, relationsOf } from './members.js';
import { baseOf, type ColumnMetadata, type RelationMetadata } from './metadata.js';
import type { Model } from './model.js';
import { isOneSided, type Ownership } from './ownership.js';
import { givenTo, propertyOf } from './property.js';
import { orphanFateOf, removalOf } from './removal.js';
import { indexesOf } from './table.js';

const WITHIN_AGGREGATE: Peer = {
  eager: false,
  persisted: true,
  cascade: { insert: false, update: false, remove: false, softRemove: false },
};

/** Gives each model its references, children, links and inverse sides. */
export class Relations {
  constructor(
    private readonly models: ReadonlyMap<EntityMetadata, Model>,
    private readonly factories: Factories,
    private readonly ownership: Ownership,
  ) {}

  connect(): void {
    // An owner shares the reference that its child has, so those come first.
    this.each((model, relation) => {
      if (relation.isManyToManyOwner) this.addLinks(model, relation);
      else if (relation.isOwning) this.addReference(model, relation);
    });
    this.each((model, relation) => {
      if (this.ownership.owns(relation)) this.addOwned(model, relation);
      else if (isOneSided(relation)) model.oneSided.push(propertyOf(relation, this.factories));
      else if (!relation.isOwning && !this.ownership.owns(otherSide(relation)))
        this.addInverse(model, relation);
    });
  }

  private each(visit: (model: Model, relation: RelationMetadata) => void): void {
    for (const [metadata, model] of this.models) {
      for (const relation of relationsOf(metadata)) visit(model, relation);
    }
  }

  private addReference(model: Model, relation: RelationMetadata): void {
    const key = this.foreignKey(model, relation.joinColumns, relation.inverseEntityMetadata);
    const { inverseEntityMetadata: target } = relation;
    const isOwned = [target, ...target.childEntityMetadatas]
      .filter((entity) => baseOf(entity) === baseOf(target))
      .flatMap(relationsOf)
      .some(
        (other) =>
          this.ownership.owns(other) &&
          inverseOf(other)?.propertyPath === relation.propertyPath &&
          this.modelOf(other.inverseEntityMetadata).family === model.family,
      );
    const role = this.ownership.owns(relation) ? 'child' : isOwned ? 'owner' : 'peer';
    const peer = role === 'peer' ? this.peerOptions(relation) : WITHIN_AGGREGATE;
    model.references.push({ ...this.propertyOf(model, relation), ...key, role, ...peer });
  }

  private addLinks(model: Model, relation: RelationMetadata): void {
    const junction = this.modelOf(relation.junctionEntityMetadata as EntityMetadata);
    const toTarget = this.foreignKey(
      junction,
      relation.inverseJoinColumns,
      relation.inverseEntityMetadata,
    );
    model.links.push({
      ...this.propertyOf(model, relation),
      junction,
      toOwner: this.foreignKey(junction, relation.joinColumns, model.metadata),
      toTarget,
      ...this.peerOptions(relation),
    });
  }

  private addOwned(model: Model, relation: RelationMetadata): void {
    const target = this.modelOf(relation.inverseEntityMetadata);
    const [holder, side] = relation.isOwning ? [model, relation] : [target, otherSide(relation)];
    const reference = holder.references.find(({ name }) => name === side.propertyPath) as Reference;
    const owned = {
      ...this.propertyOf(model, relation),
      metadata: relation,
      isListed: !this.ownership.followsCascade(relation),
      many: relation.isOneToMany,
      target,
      reference,
    };
    target.table.owners.push({ owner: model, reference });
    model.owned.push({ ...owned, removal: removalOf(owned) });
  }

  private addInverse(model: Model, relation: RelationMetadata): void {
    const target = this.modelOf(relation.inverseEntityMetadata);
    const { propertyPath, entityMetadata } = otherSide(relation);
    const writer = [target, this.modelOf(entityMetadata), ...target.table.models]
      .flatMap(({ references, links }) => [...references, ...links])
      .find(({ name }) => name === propertyPath) as Reference | Links;
    model.inverses.push({
      ...this.propertyOf(model, relation),
      writtenBy: `${relation.inverseEntityMetadata.name}.${writer.name}`,
      targetsOf: (other) => [writer.read(other) ?? []].flat(),
      target,
      writer,
      many: !relation.isOneToOne,
      replaces:
        relation.persistenceEnabled &&
        (relation.isLazy ||
          (model.conventions !== undefined && !this.ownership.isListed(model.metadata))),
      onUnlink: orphanFateOf(relation),
      eager: relation.isEager,
      persisted: relation.persistenceEnabled,
      cascade: cascadeOf(relation, true),
    });
  }

  private peerOptions(relation: RelationMetadata): Peer {
    return {
      eager: relation.isEager,
      // TypeORM takes the value of a key that is a property of its own from the relation regardless.
      persisted:
        relation.persistenceEnabled ||
        (!relation.isManyToMany && relation.joinColumns.some(({ isVirtual }) => !isVirtual)),
      cascade: cascadeOf(
        relation,
        this.ownership.conventions === 'typeorm' || Array.isArray(declarationOf(relation)?.cascade),
      ),
    };
  }

  private propertyOf(model: Model, relation: RelationMetadata): Property {
    if (!relation.isLazy) return propertyOf(relation, this.factories);
    const name = relation.propertyName;
    const known = model.lazy.find((other) => other.name === name);
    const property = known ?? lazyProperty(model, name, (entity) => givenTo(entity, name));
    if (!known) model.lazy.push(property);
    return property;
  }

  private foreignKey(
    holder: Model,
    columns: readonly ColumnMetadata[],
    targetMetadata: EntityMetadata,
  ): ForeignKey {
    const target = this.modelOf(targetMetadata);
    const referenced = columns.map((column) => column.referencedColumn as ColumnMetadata);
    return {
      fields: indexesOf(holder.table, columns),
      target,
      targetFields: indexesOf(target.table, referenced),
    };
  }

  private modelOf(metadata: EntityMetadata): Model {
    return this.models.get(metadata) as Model;
  }
}

function cascadeOf(relation: RelationMetadata, mayRemove: boolean): Cascade {
  return {
    insert: relation.isCascadeInsert,
    update: relation.isCascadeUpdate,
    remove: mayRemove && relation.isCascadeRemove,
    softRemove: mayRemove && relation.isCascadeSoftRemove,
  };
}

function otherSide(relation: RelationMetadata): RelationMetadata {
  return inverseOf(relation) as RelationMetadata;
}
