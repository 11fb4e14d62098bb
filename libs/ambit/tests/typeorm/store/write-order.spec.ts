import { sqlKind, useStore } from '@ambit/testing/stores';
import fc from 'fast-check';
import { EntitySchema } from 'typeorm';

class Node {
  constructor(
    public id: number,
    public label: number,
    public next: number | null,
    public other: number | null,
  ) {}
}

const int = { type: 'int', nullable: true } as const;
const schema = new EntitySchema<Node>({
  name: 'Node',
  target: Node,
  tableName: 'nodes',
  columns: { id: { type: 'int', primary: true }, label: int, next: int, other: int },
});

const IDS = [1, 2, 3, 4, 5, 6];
const pick = fc.option(fc.nat(5));
const validTable = fc
  .tuple(
    fc.subarray(IDS),
    fc.shuffledSubarray([...IDS, 7, 8], { minLength: 6 }),
    fc.array(fc.tuple(pick, pick), { minLength: 6, maxLength: 6 }),
  )
  .map(([ids, labels, links]) => {
    const target = (choice) => (choice === null ? null : ids[choice % ids.length]);
    return ids.map((id, n) => new Node(id, labels[n], target(links[n][0]), target(links[n][1])));
  });

describe.each([
  ['immediate', ''],
  ['deferrable', 'deferrable'],
])('the order of writes, with %s foreign keys', (_, deferrable) => {
  const db = useStore(sqlKind, {
    entities: [schema],
    ddl: [
      `create table nodes (id int primary key, label int not null unique deferrable,
         next int references nodes ${deferrable}, other int references nodes ${deferrable})`,
    ],
  });

  it('gets from any valid table to any other in one commit', async () => {
    const nodes = db.ambit.repository(Node);
    const become = (wanted: Node[], replaced: number[]) =>
      db.ambit.run(async () => {
        const stored = await nodes.findMany(IDS);
        const isTarget = (id) => stored.some(({ next, other }) => next === id || other === id);
        for (const node of stored) {
          if (
            !wanted.some(({ id }) => id === node.id) ||
            (replaced.includes(node.id) && !isTarget(node.id))
          )
            nodes.remove(node);
        }
        for (const node of wanted) {
          const existing = await nodes.find(node.id);
          if (existing) Object.assign(existing, node);
          else nodes.add(new Node(node.id, node.label, node.next, node.other));
        }
      });
    await fc.assert(
      fc.asyncProperty(validTable, fc.subarray(IDS), async (table, replaced) => {
        await become(table, replaced);
        expect(await db.sql('select * from nodes order by id')).toEqual(
          table.map((node) => ({ ...node })),
        );
      }),
      { seed: 20_240_501, numRuns: 300 },
    );
  });
});
