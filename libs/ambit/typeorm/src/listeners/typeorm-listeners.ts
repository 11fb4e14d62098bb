import { at, type EntityModel, type Listeners, type RowWrite } from '@ambit/core/internal';
import type {
  EntityManager,
  EntityMetadata,
  EntitySubscriberInterface,
  ObjectLiteral,
  QueryRunner,
} from 'typeorm';
import { metadataFor, tableFor, type Mapping } from '../mapping/read-mapping.js';

type Action = 'Insert' | 'Update' | 'Remove' | 'SoftRemove' | 'Recover';
type Broadcast = (event: string, metadata: EntityMetadata, ...details: unknown[]) => Promise<void>;

const ACTIONS = {
  insert: 'Insert',
  update: 'Update',
  delete: 'Remove',
  'soft-delete': 'SoftRemove',
} as const;

/** Calls a mapping's entity listeners and subscribers, through TypeORM's own broadcaster. */
export class TypeOrmListeners implements Listeners {
  /** `undefined` if nothing listens. */
  static of({ dataSource, models }: Mapping): TypeOrmListeners | undefined {
    // An application can add subscribers to its own data source at any time.
    const listens =
      dataSource.isInitialized ||
      dataSource.subscribers.length > 0 ||
      models.some((model) => metadataFor(model).listeners.length > 0);
    return listens ? new TypeOrmListeners(dataSource.subscribers) : undefined;
  }

  private constructor(private readonly subscribers: readonly EntitySubscriberInterface[]) {}

  hears(moment: 'before' | 'after', write: RowWrite): boolean {
    return this.listensTo(write.model, moment + actionOf(write));
  }

  notify(moment: 'before' | 'after', write: RowWrite, manager: unknown): Promise<void> {
    const { model, entity, before, changed, kind } = write;
    const metadata = metadataFor(model);
    const event = (moment === 'before' ? 'Before' : 'After') + actionOf(write);
    if (kind === 'insert') return broadcastOf(manager)(event, metadata, entity);
    const stored = model.blank();
    model.assign(
      stored,
      before.map((value) => value ?? null),
    );
    const columns = changed.map((field) => at(tableFor(model).columns, field));
    const relations = [...new Set(columns.flatMap((column) => column.relationMetadata ?? []))];
    const details =
      kind === 'update'
        ? [columns.filter((column) => !column.isVirtual), relations]
        : [metadata.getEntityIdMixedMap(stored)];
    return broadcastOf(manager)(event, metadata, entity, stored, ...details);
  }

  hearsLoad(model: EntityModel): boolean {
    return this.listensTo(model, 'afterLoad');
  }

  // The broadcaster would also walk the relations, to children that hear for themselves and to stubs.
  notifyLoad(model: EntityModel, entity: object, manager: unknown): Promise<void> {
    const alone = Object.create(metadataFor(model), { relations: { value: [] } }) as EntityMetadata;
    return broadcastOf(manager)('Load', alone, [entity as ObjectLiteral]);
  }

  private listensTo(model: EntityModel, method: string): boolean {
    return (
      metadataFor(model).listeners.some(
        (listener) => listener.type.replaceAll('-', '') === method.toLowerCase(),
      ) ||
      this.subscribers.some(
        (subscriber) => method in subscriber && concerns(subscriber.listenTo?.(), model),
      )
    );
  }
}

function concerns(target: unknown, { type, name }: EntityModel): boolean {
  return (
    !target ||
    target === type ||
    target === name ||
    (typeof target === 'function' && type.prototype instanceof target)
  );
}

function actionOf({ kind, model: { deleteDate }, before, after }: RowWrite): Action {
  const recovered =
    kind === 'update' &&
    deleteDate !== undefined &&
    before[deleteDate] != null &&
    after[deleteDate] == null;
  return recovered ? 'Recover' : ACTIONS[kind];
}

function broadcastOf(manager: unknown): Broadcast {
  const { broadcaster } = (manager as EntityManager).queryRunner as QueryRunner;
  return broadcaster.broadcast.bind(broadcaster) as Broadcast;
}
