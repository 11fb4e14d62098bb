import { useStore } from '@ambit/testing/stores';
import fc from 'fast-check';
import { DataSource, type EntityManager, type EntityMetadata } from 'typeorm';
import { entities } from './blog.js';

type Relation = EntityMetadata['relations'][number];
/** Gives one of these. An edit makes the same choices each time it runs. */
type Pick = <T>(options: readonly T[]) => T;

/** What an edit may do, through either library. */
interface Library {
  get(entity: EntityMetadata, id: number, include: string[]): Promise<any>;
  add(entity: object): unknown;
  /** Follows each edit of a loaded entity. */
  save(entity: object): unknown;
  remove(entity: object): unknown;
}

const typeorm = (manager: EntityManager): Library => ({
  get: ({ target }, id, include) =>
    manager.findOneOrFail<any>(target, {
      where: { id },
      relations: Object.fromEntries(include.map((name) => [name, true])),
    }),
  add: (entity) => manager.save(entity),
  save: (entity) => manager.save(entity),
  remove: (entity) => ('deletedAt' in entity ? manager.softRemove(entity) : manager.remove(entity)),
});

/** One random edit. `stored` has the keys of each class's rows, and `next` is the first free key. */
async function edit(
  library: Library,
  pick: Pick,
  stored: Map<EntityMetadata, number[]>,
  next: number,
  log: string[],
) {
  const text = () => pick(['a', 'b', null, undefined]);
  const keysOf = (entity: EntityMetadata) => stored.get(entity)!;
  const create = (entity: EntityMetadata, via?: Relation) => {
    const created = new (entity.target as any)({ id: next++, text: text() });
    for (const relation of entity.relations) {
      const keys = keysOf(relation.inverseEntityMetadata);
      if (!relation.isNullable && relation.inverseRelation !== via && keys.length > 0)
        created[relation.propertyName] = { id: pick(keys) };
    }
    return created;
  };
  const targetsFor = async (relation: Relation, holder: any, held: any[]) => {
    const entity = relation.inverseEntityMetadata;
    const taken = [...held, ...(entity === relation.entityMetadata ? [holder] : [])];
    const keys = keysOf(entity).filter((id) => !taken.some((other) => other.id === id));
    // TypeORM drops the move of a stored entity here, as the manual says.
    const dropsMove = relation.isOneToMany && relation.isCascadeInsert && !relation.isCascadeUpdate;
    const kind = pick([
      ...(relation.isCascadeInsert ? ['new', 'new', 'new literal'] : []),
      ...(keys.length > 0 && !dropsMove ? ['loaded', 'key', 'literal'] : ['none']),
    ]);
    log.push(kind);
    if (kind === 'none') return [];
    if (kind === 'new') return [create(entity, relation)];
    if (kind === 'new literal') return [{ ...create(entity, relation) }];
    if (kind === 'loaded') return [await library.get(entity, pick(keys), [])];
    return [kind === 'key' ? { id: pick(keys) } : { id: pick(keys), text: text() }];
  };
  const change = async (holder: any, relation: Relation) => {
    const name = relation.propertyName;
    const how = pick(['add', 'add', 'add', 'drop', 'drop', 'null', 'undefined']);
    log.push(`${how} ${name}`);
    if (how === 'null' || how === 'undefined') holder[name] = how === 'null' ? null : undefined;
    else if (relation.isManyToOne || relation.isOneToOne)
      holder[name] = how === 'add' ? (await targetsFor(relation, holder, []))[0] : null;
    else {
      const held = (holder[name] ??= []).sort((a, b) => a.id - b.id);
      if (how === 'add') held.push(...(await targetsFor(relation, holder, held)));
      else if (held.length > 0) held.splice(held.indexOf(pick(held)), 1);
    }
    log.push(JSON.stringify(holder[name], ['id', 'text']));
  };

  // A class with more relations has more to get wrong.
  const entity = pick([...stored.keys()].flatMap((each) => each.relations.map(() => each)));
  const relations = entity.relations.filter((each) => each.isOwning || each.inverseRelation);
  const action =
    keysOf(entity).length > 1 ? pick(['add', 'edit', 'edit', 'edit', 'remove']) : 'add';
  log.push(`${action} ${entity.name}`);
  if (action === 'add') {
    const created = create(entity);
    await change(created, pick(relations));
    return library.add(created);
  }
  const include = relations.filter(() => pick([true, false])).map((each) => each.propertyName);
  const id = pick(keysOf(entity));
  log.push(`${id} with [${include}]`);
  const loaded = await library.get(entity, id, include);
  if (action === 'remove') return library.remove(loaded);
  loaded.text = text();
  await change(loaded, pick(relations));
  return library.save(loaded);
}

export function tests() {
  let oracle: DataSource;
  // Before the store's own hook drops the database.
  afterAll(() => oracle?.destroy());
  const db = useStore('postgres', { entities, conventions: 'typeorm' });
  beforeAll(async () => {
    await db.sql('create schema oracle');
    const options = { url: db.url, schema: 'oracle', entities, synchronize: true };
    oracle = await new DataSource({ type: 'postgres', ...options }).initialize();
  });

  const repositoryOf = (entity: object) => db.ambit.repository<any>(entity.constructor);
  const ambit: Library = {
    get: ({ target }, id, include) =>
      db.ambit.repository<any>(target as any).get(id, { include } as any),
    add: (entity) => repositoryOf(entity).add(entity),
    save: () => undefined,
    remove: (entity) => repositoryOf(entity).remove(entity),
  };
  const rowsIn = async (schema: string) => {
    const tables = oracle.entityMetadatas.map(({ tableName, deleteDateColumn }) => {
      const date = deleteDateColumn
        ? `|| jsonb_build_object('deletedAt', "deletedAt" is not null)`
        : '';
      const row = `to_jsonb(t) ${date}`;
      return `(select coalesce(jsonb_agg(${row} order by ${row}), '[]') from ${schema}."${tableName}" t) as "${tableName}"`;
    });
    return (await db.sql(`select ${tables}`))[0];
  };

  const EDITS = 120;
  it.each([1, 2])(
    'leaves the rows that `save` and `remove` leave: seed %i',
    async (seed) => {
      const choices = fc.array(fc.nat(), { minLength: 40, maxLength: 40 });
      let rows = await rowsIn('oracle');
      let compared = 0;
      for (const [step, numbers] of fc
        .sample(choices, { seed, numRuns: EDITS, unbiased: true })
        .entries()) {
        const stored = new Map(
          oracle.entityMetadatas
            .filter(({ isJunction }) => !isJunction)
            .map((each) => [
              each,
              rows[each.tableName].filter((row) => !row.deletedAt).map(({ id }) => id),
            ]),
        );
        const run = (library: Library, log: string[]) => {
          let n = 0;
          return edit(
            library,
            (options) => options[numbers[n++] % options.length],
            stored,
            step * 10,
            log,
          );
        };
        const log: string[] = [];
        // What TypeORM cannot write, such as the removal of a row that others refer to, has no rows to compare.
        const isWritten = await oracle
          .transaction((manager) => run(typeorm(manager), log))
          .then(
            () => true,
            () => false,
          );
        if (!isWritten) continue;
        const error = await db.ambit.run(() => run(ambit, [])).then(() => 'none', String);
        rows = await rowsIn('oracle');
        const edited = `${step}: ${log.join(', ')}`;
        expect({ edited, error, rows: await rowsIn('public') }).toEqual({
          edited,
          error: 'none',
          rows,
        });
        compared++;
      }
      expect(compared).toBeGreaterThan(EDITS * 0.7);
    },
    60_000,
  );
}
