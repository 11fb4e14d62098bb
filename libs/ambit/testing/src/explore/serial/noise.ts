import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { leavesOf, type Fact, type Leaf, type Result, type Tree } from './result.js';

const ROUNDS = 3;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const NUMBER = /^-?[\d.]+$/;

/** What to compare a value by: a text, or the key that it is, which stands for its row. */
type Meaning = string | { readonly key: string };

/** Which values are generated: by the mapping, or because two runs of one order differ in them. */
export class Noise {
  /** For each place that varies, the values in it that do not. */
  private readonly varying = new Map<string, Set<string>>();
  /** The places that have only ever held values of a generated column, and which. */
  private readonly pointers = new Map<string, string>();

  /** @param repeats For each serial order, the results of its runs. */
  constructor(repeats: readonly (readonly Result[])[]) {
    const orders = repeats.map((results) => results.map(valuesByPlace));
    for (const [first, ...others] of orders) {
      for (const [place, texts] of first ?? []) {
        if (others.some((other) => !isDeepStrictEqual(other.get(place), texts)))
          this.varying.set(place, new Set());
      }
    }
    for (const [first, ...others] of orders.filter(({ length }) => length > 1)) {
      for (const [place, steady] of this.varying) {
        const sets = others.map((other) => new Set(other.get(place)));
        for (const text of first?.get(place) ?? [])
          if (sets.every((set) => set.has(text))) steady.add(text);
      }
    }
    this.findPointers(repeats.flat(), orders.flat());
  }

  isGenerated({ place, text, generatedBy, isStamp = false }: Leaf): boolean {
    return isStamp || generatedBy !== undefined || this.isNoise(place, text);
  }

  /** The places that vary, and hold numbers too small to be times, and no keys that are known. */
  suspects({ leaves }: Result): string[] {
    const small = leaves.filter(
      ({ place, text, generatedBy, isKey }) =>
        this.isNoise(place, text) &&
        !(generatedBy || isKey || this.pointers.has(place)) &&
        NUMBER.test(text) &&
        Math.abs(Number(text)) < 1e9,
    );
    return [...new Set(small.map(({ place }) => place))];
  }

  /**
   * A text for each fact, in which generated values do not show. With `guessing`, a number also
   * counts as a key if no serial run has had anything else there.
   */
  textsOf(facts: readonly Fact[], guessing: boolean, rounds = ROUNDS): string[] {
    const leaves = facts.map(({ tree }) => leavesOf(tree));
    const all = leaves.flat();
    const keys = new Set(
      all.flatMap(({ isKey, text }) => (isKey && !NUMBER.test(text) ? text : [])),
    );
    const meaningOf = ({ place, text, generatedBy }: Leaf): Meaning => {
      const column = generatedBy ?? (guessing ? this.pointers.get(place) : undefined);
      const isNoise = this.isNoise(place, text);
      if (UUID.test(text) && (column || isNoise)) return { key: text };
      if (column) return { key: `${column}=${text}` };
      if (!isNoise) return JSON.stringify(text);
      return keys.has(text) ? { key: text } : '*';
    };
    // A key is named for the facts that it occurs in, so a row that points at another still does.
    let names = new Map<string, string>();
    const write = (tree: Tree): string => {
      if (!('parts' in tree)) {
        const meaning = meaningOf(tree);
        return `${tree.place}=${typeof meaning === 'string' ? meaning : (names.get(meaning.key) ?? '')}`;
      }
      const parts = tree.parts.map(write);
      // A list may be in the order of its generated keys.
      if (tree.isList && leavesOf(tree).some((leaf) => typeof meaningOf(leaf) !== 'string'))
        parts.sort();
      return `(${parts.join()})`;
    };
    for (let round = 0; ; round++) {
      const texts = facts.map(({ tree, actor }) => `${actor}${write(tree)}`);
      if (round === rounds) return texts;
      const uses = new Map<string, string[]>();
      leaves.forEach((own, n) => {
        for (const leaf of own) {
          const meaning = meaningOf(leaf);
          if (typeof meaning !== 'string') add(uses, meaning.key, `${leaf.place} in ${texts[n]}`);
        }
      });
      names = new Map([...uses].map(([key, used]) => [key, digest(used.sort())]));
    }
  }

  private isNoise(place: string, text: string): boolean {
    return this.varying.get(place)?.has(text) === false;
  }

  private findPointers(results: readonly Result[], values: readonly Map<string, string[]>[]): void {
    const leaves = results.flatMap((result) => result.leaves);
    const columns = new Set(leaves.flatMap(({ generatedBy }) => generatedBy ?? []));
    const sets = new Map(
      [...columns].map((one) => [one, values.map((run) => new Set(run.get(one)))]),
    );
    for (const place of new Set(leaves.map((leaf) => leaf.place))) {
      const [column] =
        [...sets].find(([, held]) =>
          values.every((run, n) => (run.get(place) ?? []).every((text) => held[n]?.has(text))),
        ) ?? [];
      if (column) this.pointers.set(place, column);
    }
  }
}

function valuesByPlace({ leaves }: Result): Map<string, string[]> {
  const values = new Map<string, string[]>();
  for (const { place, text } of leaves) add(values, place, text);
  for (const texts of values.values()) texts.sort();
  return values;
}

function add(lists: Map<string, string[]>, key: string, item: string): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

function digest(texts: readonly string[]): string {
  return createHash('sha256').update(JSON.stringify(texts)).digest('base64');
}
