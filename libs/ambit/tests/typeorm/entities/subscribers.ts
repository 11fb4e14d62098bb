import { failureOf } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { memory } from 'ambit-uow/testing';
import { Column, Entity, EventSubscriber, PrimaryColumn } from 'typeorm';
import { make } from '../mappings/use-mapping.js';
import { besideTypeOrm } from './beside-typeorm.js';

@Entity('memo')
class Memo {
  @PrimaryColumn('integer') id!: number;
  @Column('text', { default: () => "current_setting('app.user', true)" }) author!: string;
}

let heard: string[] = [];
let queries: string[] = [];
let failing: string | undefined;
const hear = (event: string) => {
  heard.push(event);
  if (event === failing) throw new Error(`Failed on ${event}`);
};

@EventSubscriber()
class Auditor {
  beforeQuery({ query }) {
    if (failing === 'query') throw new Error('Failed on query');
    queries.push(query);
  }
  afterQuery({ query, success }) {
    if (!success) queries.push(`failed: ${query}`);
  }
  async afterTransactionStart({ queryRunner }) {
    hear('start');
    await queryRunner.query('set local "app.user" = \'ann\'');
  }
  afterInsert({ queryRunner, entity }) {
    queryRunner.data.inserted = entity.id;
  }
  beforeTransactionCommit() {
    hear('committing');
  }
  afterTransactionCommit({ queryRunner }) {
    hear(`committed ${queryRunner.data.inserted}`);
  }
  afterTransactionRollback() {
    hear('rolled back');
  }
}

describeOnServer('subscribers to queries and transactions', () => {
  const both = besideTypeOrm([Memo], { subscribers: [Auditor], poolSize: 1 });
  const add = (id) => both.ambit.run(() => both.ambit.repository(Memo).add(make(Memo, { id })));
  const stored = (id) => both.typeorm.manager.findOneBy(Memo, { id });
  beforeEach(() => ([heard, queries, failing] = [[], [], undefined]));

  it("hear a unit's transaction, run SQL in it, and keep their data until its commit", async () => {
    await add(1);
    expect(heard).toEqual(['start', 'committing', 'committed 1']);
    expect(await stored(1)).toEqual({ id: 1, author: 'ann' });
  });

  it("hear each statement once, Ambit's and the manager's, and which one failed", async () => {
    await both.ambit.run((uow) => (uow.manager as any).query('select 42'));
    expect(queries.filter((query) => query === 'select 42')).toHaveLength(1);
    await add(2);
    await failureOf(add(2));
    expect(queries).toContainEqual(expect.stringMatching(/^failed: .*insert into "memo"/));
    expect(heard.at(-1)).toBe('rolled back');
  });

  it.each(['start', 'committing', 'query'])('fail the unit by throwing on %s', async (event) => {
    failing = event;
    await expect(add(3)).rejects.toThrow(`Failed on ${event}`);
    failing = 'query';
    const find = () => both.ambit.read(() => both.ambit.repository(Memo).find(3));
    await expect(find()).rejects.toThrow('Failed on query');
    failing = undefined;
    expect(await find()).toBeUndefined();
  });

  it('cannot fail a unit that has committed', async () => {
    failing = 'committed 4';
    await add(4);
    expect(both.warnings).toMatchObject([{ code: 'HOOK_FAILED' }]);
    expect(await stored(4)).not.toBeNull();
  });
});

it('refuses such a subscriber in memory', async () => {
  const main = memory({ entities: [Memo], subscribers: [Auditor] });
  await expect(createAmbit({ databases: { main } })).rejects.toThrow('Auditor.beforeQuery listens');
});
