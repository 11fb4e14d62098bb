import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Fact, Leaf, Result, Tree } from './result.js';

const ROUNDS = 3;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const NUMBER = /^-?[\d.]+$/;

/** A generated key, which stands for its row. */
interface KeyUse {
  readonly place: string;
  readonly key: string;
}

/** A fact's text, with gaps for the names of its keys. */
type Shape = string | KeyUse | { readonly parts: readonly Shape[]; readonly isSorted: boolean };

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
    for (const [first, ...others] of orders) {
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
    const keys = new Set<string>();
    for (const { leaves } of facts)
      for (const { isKey, text } of leaves) if (isKey && !NUMBER.test(text)) keys.add(text);
    const shapes = facts.map(({ tree, actor }) => {
      const uses: KeyUse[] = [];
      const parts = [String(actor), this.shapeOf(tree, guessing, keys, uses)];
      return { shape: { parts, isSorted: false }, uses };
    });
    // A key is named for the facts that it occurs in, so a row that points at another still does.
    let names = new Map<string, string>();
    for (let round = 0; ; round++) {
      const texts = shapes.map(({ shape }) => write(shape, names));
      if (round === rounds) return texts;
      const found = new Map<string, string[]>();
      shapes.forEach(({ uses }, n) => {
        for (const { key, place } of uses) add(found, key, `${place} in ${texts[n]}`);
      });
      names = new Map([...found].map(([key, used]) => [key, digest(used.sort())]));
    }
  }

  private shapeOf(tree: Tree, guessing: boolean, keys: Set<string>, uses: KeyUse[]): Shape {
    if ('parts' in tree) {
      const parts = tree.parts.map((part) => this.shapeOf(part, guessing, keys, uses));
      // A list may be in the order of its generated keys.
      const isSorted = tree.isList && parts.some((part) => typeof part !== 'string');
      const isFixed = parts.every((part) => typeof part === 'string');
      return isFixed ? `(${parts.join()})` : { parts, isSorted };
    }
    const { place, text, generatedBy } = tree;
    const column = generatedBy ?? (guessing ? this.pointers.get(place) : undefined);
    if (!column && !this.isNoise(place, text)) return `${place}=${text.length}:${text}`;
    const isUuid = UUID.test(text);
    if (!column && !isUuid && !keys.has(text)) return `${place}=*`;
    const use = { place, key: column && !isUuid ? `${column}=${text}` : text };
    uses.push(use);
    return use;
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

function write(shape: Shape, names: ReadonlyMap<string, string>): string {
  if (typeof shape === 'string') return shape;
  if ('key' in shape) return `${shape.place}=${names.get(shape.key) ?? ''}`;
  const parts = shape.parts.map((part) => write(part, names));
  return `(${(shape.isSorted ? parts.sort() : parts).join()})`;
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
