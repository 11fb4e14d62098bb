import { filter } from 'ambit-uow';
import { allOf, where } from 'ambit-uow/domain';
import { from } from 'ambit-uow/typeorm';
import { EntitySchema } from 'typeorm';
import { useStore, type StoreKind, type TestStoreOptions } from '../open-store.js';

class Ticket {
  [name: string]: any;

  get extras() {
    return this.data;
  }
}

const LEVELS = ['low', 'medium', 'high'];
const level = { type: 'enum', enum: LEVELS, nullable: true };
const entities = [
  new EntitySchema<any>({
    name: 'Ticket',
    target: Ticket,
    columns: {
      id: { type: 'int', primary: true },
      title: { type: 'text', nullable: true },
      priority: level,
      impact: level,
      state: { type: 'enum', enum: ['closed', 'open'], nullable: true },
      data: { type: 'jsonb', nullable: true },
      plain: { type: 'json', nullable: true },
      packed: {
        type: 'jsonb',
        nullable: true,
        transformer: { to: (value) => value && { value }, from: (json) => json?.value },
      },
    },
    relations: { parent: { type: 'many-to-one', target: 'Ticket' } },
  } as any),
];

type Criteria = (fields: any) => any;
const ODD_KEY = `it's "a.b", {c} \\ $1 :id`;
const DOCUMENTS = [
  { size: 10, colour: 'red', tags: ['a', 1], box: { w: 1, h: 2 }, at: new Date(5) },
  { size: '10', colour: 'Red', tags: 'a', items: [{ n: 2 }, null], [ODD_KEY]: 1 },
  { size: 9.5, colour: null, tags: [['a']], box: [1], items: [{ n: '3' }], 'a.b': 1 },
  { size: true, box: 'wide', a: { b: 1 }, length: 1 },
  ['size'],
  null,
];

function useTickets(kind: StoreKind, options: TestStoreOptions, ambit: object = {}) {
  const db = useStore(kind, { ...options, entities, ambit });
  const repository = (): any => db.ambit.repository(Ticket);
  const tickets = () => {
    const all: any[] = [];
    for (const [n, data] of DOCUMENTS.entries()) {
      const [priority = null, impact] = [LEVELS[n], 'medium'];
      const own = { id: n + 1, title: 'red', priority, impact, state: 'open', data, plain: data };
      all.push(Object.assign(new Ticket(), own, { packed: null, parent: all[n - 1] ?? null }));
    }
    return all;
  };
  const idsOf = (list: readonly any[]) => list.map(({ id }) => id);
  const matching = async (criteria: Criteria, more = {}) =>
    idsOf(await repository().matching(criteria, more));
  /** The answers on pending rows, on stored ones, from objects and from a projection. */
  const answers = async (criteria: Criteria, orderBy?: object) => {
    const found = await db.ambit.run(async () => {
      for (const ticket of tickets()) repository().add(ticket);
      return [await matching(criteria, { orderBy })];
    });
    found.push(await db.ambit.read(() => matching(criteria, { orderBy })));
    if (orderBy) return found;
    found.push(idsOf(tickets().filter(where(criteria).isSatisfiedBy)));
    if (kind === 'memory') return found;
    const projection = from<any>(Ticket)
      .where(criteria)
      .select((row: any) => ({ id: row.id }));
    return [...found, idsOf(await db.ambit.read(() => projection.all()))];
  };
  const expectIds = async (criteria: Criteria, expected: number[], orderBy?: object) => {
    const found = await answers(criteria, orderBy);
    expect(found).toEqual(found.map(() => expected));
  };
  const ask = (criteria: Criteria, more = {}) => db.ambit.read(() => matching(criteria, more));
  const warned = () => db.warnings.map(({ code, message }) => `${code} ${message}`);
  return { db, expectIds, ask, warned };
}

/** Paths into JSON, the order of enums, and criteria that lose a test. */
export function specifications(kind: StoreKind, options: TestStoreOptions): void {
  describe('by default', () => {
    const { db, expectIds, ask, warned } = useTickets(kind, options);

    it.each<[string, Criteria, number[]]>([
      ['a number, and not its text', (t) => t.data.size.eq(10), [1]],
      ['text, and not its number', (t) => t.data.size.in(['10', 'x']), [2]],
      ['a range, within one type', (t) => t.data.size.gt(9), [1, 3]],
      ['the opposite of a range', (t) => t.data.size.gt(9).not(), [2, 4, 5, 6]],
      ['numbers and their text together', (t) => t.data.size.asNumber().gte('10.0'), [1, 2]],
      ['a missing key and JSON null alike', (t) => t.data.colour.isNull(), [3, 4, 5, 6]],
      ['a path through a value that is no object', (t) => t.data.box.w.isNotNull(), [1]],
      ['no key that JavaScript adds', (t) => t.data.length.gt(0).or(t.data.valueOf.ne(null)), [4]],
      ['a search', (t) => t.data.colour.startsWith('RE', { ignoreCase: true }), [1, 2]],
      ['a key with quotes', (t) => t.data[ODD_KEY].eq(1), [2]],
      ['a key with a dot', (t) => t.data['a.b'].eq(1), [3]],
      ['a whole path in one name', (t) => t['data.a.b'].eq(1), [4]],
      ['a key that cannot be stored', (t) => t.data['\0'].isNotNull(), []],
      ['an object, in any order of keys', (t) => t.data.box.eq({ h: 2, w: 1 }), [1]],
      ['a date, as its ISO text', (t) => t.data.at.lt(new Date(6)), [1]],
      ['an item of an array', (t) => t.data.tags.includes('a'), [1]],
      ['a column that is an array', (t) => t.data.includes('size'), [5]],
      ['the objects in an array', (t) => t.data.items.some((item: any) => item.n.gt(1)), [2]],
      ['two values in JSON', (t) => t.data.box.w.lt(t.data.box.h), [1]],
      ['JSON against a column', (t) => t.title.eq(t.data.colour), [1]],
      ['a json column', (t) => t.plain.size.lt(10), [3]],
      ['a getter of the column', (t) => t.extras.size.gte(10), [1]],
      ['the JSON of another aggregate', (t) => t.parent.data.size.eq('10'), [3]],
    ])('tests %s', (_, criteria, expected) => expectIds(criteria, expected));

    it.each([
      [{ 'data.size': 'asc' }, [3, 1, 2, 4, 5, 6]],
      [{ 'data.size': 'desc' }, [6, 5, 4, 2, 1, 3]],
      [{ 'parent.data.colour': 'asc' }, [3, 2, 1, 4, 5, 6]],
    ])('sorts by %j: numbers, text, booleans, then null', (orderBy, expected) =>
      expectIds(() => allOf(), expected, orderBy),
    );

    it.each<[Criteria, string]>([
      [(t) => t.packed.a.eq(1), 'Ticket.packed has a transformer'],
      [(t) => t.data.box.gt({ w: 1 }), 'only numbers, text, dates and booleans'],
      [(t) => t.data.size.asNumber().eq('ten'), 'not a number'],
      [(t) => t.data.size.eq(t.priority), 'Cannot compare Ticket.priority'],
      [(t) => t.parent.data.size.eq(t.parent.parent.data.size), 'with a value in JSON|one row'],
    ])('refuses %s', (criteria, message) =>
      expect(ask(criteria)).rejects.toMatchObject({
        code: 'INVALID_QUERY',
        message: expect.stringMatching(message),
      }),
    );

    it('takes a path in the criteria of a set-based write', async () => {
      await expectIds((t) => t.title.eq('big'), []);
      await db.ambit.run((uow) =>
        uow.updateWhere<any>(Ticket, (t: any) => t.data.size.gt(9), { title: 'big' }),
      );
      expect(await ask((t) => t.title.eq('big'))).toEqual([1, 3]);
    });

    if (kind !== 'memory') {
      it("takes a column's own JSON null for the null that it loads as", async () => {
        await db.sql(`insert into ticket (id, data) values (1, 'null'), (2, '0')`);
        expect(await ask((t) => t.data.isNull())).toEqual([1]);
      });
    }

    it('orders an enum by its text, and warns once where its own order differs', async () => {
      await ask((t) => t.state.gt('closed').and(t.priority.eq('low')), {
        orderBy: { state: 'asc' },
      });
      expect(warned()).toEqual([]);
      await expectIds((t) => t.priority.gte('medium'), [2]);
      await ask(() => allOf(), { orderBy: { priority: 'asc', impact: 'asc' } });
      expect(warned()).toEqual([
        expect.stringMatching(/^ENUM_ORDER Ticket.priority .*low < medium < high.*enumOrder/),
        expect.stringMatching(/^ENUM_ORDER Ticket.impact /),
      ]);
    });

    it('warns once of criteria that lose a test, wherever they were made', async () => {
      const both = where<any>((t) => t.id.eq(1) && t.title.eq('blue'));
      await Promise.all([ask(() => both), ask(() => both.not())]);
      await ask((t) => t.title.eq('red') || t.id.eq(1));
      expect(warned()).toEqual([
        expect.stringMatching(/^DROPPED_CONDITION .*builds a test of id/),
        expect.stringMatching(/^DROPPED_CONDITION .*its test of title/),
      ]);
    });
  });

  describe("with `enumOrder: 'declared'`", () => {
    const { expectIds, ask, warned } = useTickets(kind, options, { enumOrder: 'declared' });
    afterEach(() => expect(warned()).toEqual([]));

    it.each<[Criteria, number[]]>([
      [(t) => t.priority.gte('medium'), [2, 3]],
      [(t) => t.priority.lt(t.impact), [1]],
      [(t) => t.priority.eq(t.impact), [2]],
    ])('answers %s', (criteria, expected) => expectIds(criteria, expected));

    it('sorts by it', () => expectIds(() => allOf(), [6, 5, 4, 3, 2, 1], { priority: 'desc' }));

    it('refuses what has no place in that order', async () => {
      await expect(ask((t) => t.priority.gt('urgent'))).rejects.toThrow('no label');
      await expect(ask((t) => t.priority.gt(t.state))).rejects.toThrow('different labels');
    });
  });

  describe("with `enumOrder: 'text'` and a filter on JSON", () => {
    const filters = { sized: filter<any>(Ticket, (t: any) => t.data.size.gt(0) || t.id.eq(2)) };
    const { expectIds, warned } = useTickets(kind, options, { enumOrder: 'text', filters });

    it('keeps text order with no warning, and warns of what the filter drops', async () => {
      await expectIds(() => allOf(), [3, 1], { priority: 'asc' });
      expect(warned()).toEqual([expect.stringMatching(/^DROPPED_CONDITION /)]);
    });
  });
}
