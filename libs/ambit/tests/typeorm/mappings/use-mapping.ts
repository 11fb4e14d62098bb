import { rowComparator, runtimeOf } from '@ambit/core/internal';
import { useStore, type StoreKind, type TestStoreOptions } from '@ambit/testing/stores';
import { tableFor } from '@ambit/typeorm/internal';
import type { Class } from 'ambit-uow';
import type { Id } from 'ambit-uow/domain';

export function make<T extends object>(type: new () => T, values: Partial<T> = {}): T {
  return Object.assign(new type(), values);
}

/** A store for some mappings, with a unit for each of the usual steps. */
export function useMapping(kind: StoreKind, options: TestStoreOptions) {
  const db = useStore(kind, options);
  const repository = <T extends object>(type: Class<T>) => db.ambit.repository(type);
  return {
    db,
    repository,
    add: (...aggregates: object[]) =>
      db.ambit.run(() => aggregates.forEach((each) => repository(each.constructor).add(each))),
    /** It also checks that what was loaded has nothing to write. */
    load: <T extends object>(type: Class<T>, id: Id) =>
      db.ambit.run(async (uow) => {
        const found = await repository(type).find(id);
        expect(uow.changes()).toEqual([]);
        return found as T;
      }),
    edit: <T extends object>(type: Class<T>, id: Id, change: (aggregate: T) => unknown) =>
      db.ambit.run(async () => {
        const aggregate = await repository(type).get(id);
        await change(aggregate);
        return aggregate;
      }),
    remove: (type: Class, id: Id) =>
      db.ambit.run(async () => repository(type).remove(await repository(type).get(id))),
    /** Every row of a class's table, in the order of its key, whether or not a load would show it. */
    async rows(type: Class): Promise<any[]> {
      const [store] = runtimeOf(db.ambit).registry.stores as any[];
      const model = store.models.find((each) => each.type === type);
      const { sql, columns } = tableFor(model);
      const names = columns.map(({ databaseName }) => databaseName);
      if (kind !== 'memory')
        return db.sql(`select * from ${sql} order by ${model.key.map((n) => `"${names[n]}"`)}`);
      const { transaction } = store.session({ isolation: 'read-committed', lockFirst: [] });
      const byKey = rowComparator(
        model,
        model.key.map((field) => ({ field, descending: false })),
      );
      return transaction.latest
        .all(store.tableOf(model))
        .map(({ row }) => row)
        .sort(byKey)
        .map((row) =>
          Object.fromEntries(names.map((name, n) => [name, model.fields[n].decode(row[n])])),
        );
    },
  };
}

export type Mapped = ReturnType<typeof useMapping>;
