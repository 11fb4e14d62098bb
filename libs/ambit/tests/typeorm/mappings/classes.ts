import { EntitySchema } from 'typeorm';
import { id } from './schemas.js';
import type { Mapped } from './use-mapping.js';

class Basket {
  id = 1;
  isNew = true;
  notes: string[] = [];
  seen = new Set<string>();
  format = (text: string) => `${this.id}: ${text}`;

  note(text: string) {
    this.seen.add(text);
    return this.notes.push(text);
  }
  title() {
    return this.format('basket');
  }
}

// As TypeScript compiles #private members for targets before ES2022.
const hidden = new WeakMap<object, string[]>();

class Vault {
  declare id: number;
  constructor() {
    hidden.set(this, ['gold']);
    this.id = 1;
  }
  get first() {
    return hidden.get(this)![0];
  }
}

class Safe {
  declare id: number;
  constructor(content = 'silver') {
    hidden.set(this, [content]);
    this.id = 1;
  }
  get top() {
    return hidden.get(this)![0];
  }
}

export const entities = [Basket, Vault, Safe].map(
  (target) =>
    new EntitySchema<any>({
      name: target.name,
      target,
      tableName: `class_${target.name}`,
      columns: { id },
    }),
);

export function tests({ add, load, edit }: Mapped): void {
  it('gives a loaded object its empty collections, and no other initial value', async () => {
    await add(new Basket());
    const [first, second] = [await load(Basket, 1), await load(Basket, 1)];
    expect([first.note('a'), second.note('b')]).toEqual([1, 1]);
    expect([first.isNew, JSON.stringify(first)]).toEqual([undefined, '{"id":1}']);
  });

  it('sets up compiled #private members if the constructor only initialises', async () => {
    await add(new Vault());
    expect((await load(Vault, 1)).first).toBe('gold');
  });

  it.each([
    [Basket, (basket) => basket.title(), /A loaded Basket lacks isNew, format.*factories/],
    [Safe, (safe) => safe.top, /A loaded Safe lacks its private members.*factories/],
  ])('names %p and `factories` when a member is missing', async (type: any, use, message) => {
    await add(new type());
    await expect(edit(type, 1, use)).rejects.toThrow(message);
    await expect(edit(type, 1, (loaded: any) => loaded.absent.length)).rejects.not.toThrow(
      /factories/,
    );
  });
}
