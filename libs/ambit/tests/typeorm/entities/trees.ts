import { failureOf } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { memory } from 'ambit-uow/testing';
import { Column, Entity, PrimaryGeneratedColumn, Tree, TreeChildren, TreeParent } from 'typeorm';
import { make } from '../mappings/use-mapping.js';
import { besideTypeOrm, roundTripsOf } from './beside-typeorm.js';

function treeOf(kind, name: string, strategy, onDelete) {
  @Entity(name)
  @Tree(kind)
  class Node {
    @PrimaryGeneratedColumn(strategy) id!: any;
    @Column('text') name!: string;
    @TreeParent({ onDelete }) parent!: Node | null;
    @TreeChildren() children!: Node[];
  }
  return { kind, onDelete, Node: Object.defineProperty(Node, 'name', { value: name }) };
}

const ADJACENT = treeOf('adjacency-list', 'adjacent', 'increment', 'CASCADE');
const NESTED = treeOf('nested-set', 'nested', 'increment', 'CASCADE');
const DERIVED = [
  treeOf('materialized-path', 'path', 'increment', 'CASCADE'),
  treeOf('materialized-path', 'loose_path', 'uuid', 'SET NULL'),
  treeOf('closure-table', 'closed', 'uuid', 'CASCADE'),
  treeOf('closure-table', 'loose_closed', 'increment', 'SET NULL'),
  NESTED,
];
const entities = [ADJACENT, ...DERIVED].map(({ Node }) => Node);

describeOnServer('trees', () => {
  const both = besideTypeOrm(entities);

  describe.each(DERIVED)('a $kind with ON DELETE $onDelete', ({ Node, onDelete }) => {
    const nodes = () => both.ambit.repository(Node);
    const trees = () => both.typeorm.getTreeRepository(Node);
    const named = async (name) => (await nodes().matching((node) => node.name.eq(name)))[0];
    const move = (name, parent, options = {}) =>
      both.ambit.run(async () => {
        (await named(name)).parent = await named(parent);
      }, options);

    /** Each node's line from the root, once TypeORM's tree queries are seen to agree with the parents. */
    async function lines() {
      const all = await trees().find({ relations: { parent: true } });
      const line = (node) =>
        node ? [...line(all.find(({ id }) => id === node.parent?.id)), node.name] : [];
      const names = (list) => list.map(({ name }) => name).sort();
      for (const node of all) {
        expect(names(await trees().findAncestors(node))).toEqual(line(node).sort());
        const below = all.filter((other) => line(other).includes(node.name));
        expect(names(await trees().findDescendants(node))).toEqual(names(below));
      }
      return all.map((node) => line(node).join('')).sort();
    }

    beforeEach(async () => {
      await both.typeorm.query(`delete from ${Node.name}`);
      const saved = {};
      for (const [name, parent] of ['r', 'ar', 'br', 'ca'])
        saved[name] = await trees().save(make(Node, { name, parent: saved[parent] }));
    });

    it('takes a leaf with a generated key in one round trip', async () => {
      const { id } = await trees().findOneByOrFail({ name: 'c' });
      const add = () => nodes().add(make(Node, { name: 'd', parent: { id } as any }));
      expect(await roundTripsOf(both.ambit, add)).toBe(1);
      expect(await lines()).toEqual(['r', 'ra', 'rac', 'racd', 'rb']);
    });

    it('takes new nodes and a move under them at once, and TypeORM carries on from there', async () => {
      await both.ambit.run(async () => {
        const x = make(Node, { name: 'x', parent: await named('b') });
        const y = make(Node, { name: 'y', parent: x });
        [y, x].forEach((node) => nodes().add(node));
        (await named('a')).parent = y;
      });
      const parent = await trees().findOneByOrFail({ name: 'c' });
      await trees().save(make(Node, { name: 'z', parent }));
      expect(await lines()).toEqual(['r', 'rb', 'rbx', 'rbxy', 'rbxya', 'rbxyac', 'rbxyacz']);
    });

    it('follows the foreign key when a node with children is removed', async () => {
      await both.ambit.run(async () => nodes().remove(await named('a')));
      expect(await lines()).toEqual(onDelete === 'CASCADE' ? ['r', 'rb'] : ['c', 'r', 'rb']);
    });

    it('lets a unit edit a node that its own flush has shifted, and undoes a savepoint', async () => {
      await both.ambit.run(async (uow) => {
        const c = await named('c');
        (await named('a')).parent = await named('b');
        await uow.flush();
        const undone = async () => {
          c.parent = await named('r');
          await uow.flush();
          throw new Error('Undone');
        };
        await failureOf(both.ambit.run(undone, { propagation: 'nested' }));
        c.name = 'd';
      });
      expect(await lines()).toEqual(['r', 'rb', 'rba', 'rbad']);
    });

    it('stays whole when a node is added under one that an open unit has moved', async () => {
      let adding;
      await both.ambit.run(async (uow) => {
        (await named('a')).parent = await named('b');
        await uow.flush();
        const add = async () => nodes().add(make(Node, { name: 'd', parent: await named('c') }));
        adding = both.ambit.run(add, { propagation: 'requires-new' });
        const waiting =
          "select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";
        while ((await both.typeorm.query(waiting)).length === 0);
      });
      await adding;
      expect(await lines()).toEqual(['r', 'rb', 'rba', 'rbac', 'rbacd']);
    });

    it('refuses a cycle, and a snapshot that could miss a rival', async () => {
      await expect(move('a', 'c')).rejects.toMatchObject({ code: 'INVALID_AGGREGATE' });
      await expect(move('a', 'b', { isolation: 'repeatable-read' })).rejects.toThrow(/is a tree/);
      expect(await lines()).toEqual(['r', 'ra', 'rac', 'rb']);
    });
  });

  it('refuses a second root in a nested set', async () => {
    const add = (name) => both.ambit.repository(NESTED.Node).add(make(NESTED.Node, { name }));
    await expect(both.ambit.run(() => ['p', 'q'].forEach(add))).rejects.toThrow(/has one root/);
  });

  it('keeps an adjacency list by its parent keys', async () => {
    const { Node } = ADJACENT;
    const leaf = make(Node, { name: 'leaf', parent: make(Node, { name: 'root' }) });
    await both.ambit.run(() =>
      [leaf, leaf.parent!].forEach((n) => both.ambit.repository(Node).add(n)),
    );
    const roots = await both.typeorm.getTreeRepository(Node).findRoots({ relations: ['children'] });
    expect(roots).toMatchObject([{ name: 'root', children: [{ name: 'leaf' }] }]);
  });
});

it.each([ADJACENT, ...DERIVED])('keeps the parents of a $kind in memory', async ({ Node }) => {
  const ambit = await createAmbit({ databases: { main: memory({ entities }) } });
  const nodes = ambit.repository(Node);
  const leaf = make(Node, { name: 'leaf', parent: make(Node, { name: 'root' }) });
  await ambit.run(() => [leaf, leaf.parent!].forEach((node) => nodes.add(node)));
  expect((await ambit.read(() => nodes.get(leaf.id))).parent?.id).toBe(leaf.parent?.id);
  await ambit.close();
});

describeOnServer("a tree under TypeORM's conventions", () => {
  @Entity('branch')
  @Tree('materialized-path')
  class Branch {
    @PrimaryGeneratedColumn() id!: number;
    @TreeParent() parent!: Branch;
    @TreeChildren({ cascade: true }) children!: Branch[];
  }
  const both = besideTypeOrm([Branch], { conventions: 'typeorm' });
  const rows = () => both.typeorm.query('select * from branch order by id');
  const grown = () => make(Branch, { children: [make(Branch, { children: [new Branch()] })] });

  it('stores what `save` does for nodes that cascade from their parent', async () => {
    await both.typeorm.manager.save(grown());
    const theirs = await rows();
    await both.typeorm.query('truncate branch restart identity');
    await both.ambit.run(() => both.ambit.repository(Branch).add(grown()));
    expect(await rows()).toEqual(theirs);
  });
});
