import { identityOf, identityOfValues } from '../../model/identity.js';
import { NONE, type EntityModel, type Row } from '../../model/model.js';
import type { RelationJoin } from '../../model/relation.js';
import type { Include, Included, Including, Loaded, LoadRequest, Store } from '../../port/store.js';
import type { PathStep } from '../../query/paths.js';
import { rootOf } from '../../query/pending.js';
import { IncludePlanner } from './includes.js';
import type { LoadHost } from './load-host.js';

interface Want {
  readonly join: RelationJoin;
  readonly steps: readonly PathStep[];
  readonly from: Map<string, readonly string[]>;
}

/** The related rows that one load has read, and those that it still needs. */
export class Supply {
  private readonly matches = new Map<string, Map<string | undefined, string[]>>();
  private readonly aggregates = new Map<EntityModel, Map<string | undefined, Loaded>>();
  private wants: Want[] = [];

  constructor(private readonly host: LoadHost) {}

  /** The identities that these values lead to. If nothing has been read for them, it notes the need. */
  targetsOf(
    join: RelationJoin,
    values: Readonly<Row>,
    steps: readonly PathStep[],
  ): readonly string[] | undefined {
    const identity = identityOfValues(join.holder, join.own, values);
    const isStorable = (text: Row[number], n: number): boolean =>
      join.holder.fields[join.own[n] as number]?.canonical(text as string) !== undefined;
    if (identity === undefined || !values.every(isStorable)) return NONE;
    const found = this.matches.get(join.id)?.get(identity);
    if (found) return found;
    let want = this.wants.find((other) => other.join.id === join.id && other.steps === steps);
    if (!want) this.wants.push((want = { join, steps, from: new Map() }));
    want.from.set(identity, values as string[]);
    return undefined;
  }

  /** The aggregate that has this root or child, if it passed the filters. */
  aggregateOf(model: EntityModel, identity: string): Loaded | undefined {
    return this.aggregates.get(model.family)?.get(identity);
  }

  /** What to read along with aggregates of a class. */
  along(model: EntityModel, steps: readonly PathStep[]): Including | undefined {
    return this.including(new IncludePlanner(this.host).below(model, steps));
  }

  /** As `along`, with all that is needed so far, which must be in the same store. */
  alongWithNeeds(model: EntityModel, steps: readonly PathStep[]): Including | undefined {
    const needs = this.wants.splice(0).map((want) => this.includeOf(want));
    return this.including([...new IncludePlanner(this.host).below(model, steps), ...needs]);
  }

  /** The requests for all that is needed so far. */
  needs(): (LoadRequest & { readonly store: Store })[] {
    return this.wants.splice(0).map((want) => {
      const model = rootOf(want.join.target);
      const include = this.including([this.includeOf(want)]);
      return {
        store: this.host.registry.storeOf(model),
        model,
        keys: [],
        lock: undefined,
        include,
      };
    });
  }

  private includeOf({ join, steps, from }: Want): Include {
    // The server may spell a value otherwise in its answer, which must not have it asked for again.
    const asked = mapIn(this.matches, join.id);
    for (const identity of from.keys()) asked.set(identity, []);
    return { ...new IncludePlanner(this.host).across(join, steps), from: [...from.values()] };
  }

  private including(includes: readonly Include[]): Including | undefined {
    return includes.length > 0 ? { includes, take: (found) => this.take(found) } : undefined;
  }

  private take({ join, pairs, aggregates }: Included): void {
    const { holder, own, target } = join;
    const matches = mapIn(this.matches, join.id);
    for (const pair of pairs) {
      const from = identityOfValues(holder, own, pair);
      const to = identityOfValues(target, target.key, pair.slice(own.length));
      const targets = matches.get(from);
      if (!targets) matches.set(from, to === undefined ? [] : [to]);
      // Each holder with these values repeats the pair, and each repeat would be located again.
      else if (to !== undefined && to !== targets.at(-1)) targets.push(to);
    }
    const index = mapIn(this.aggregates, target.family);
    const file = ({ model, row, children }: Loaded, aggregate: Loaded): void => {
      if (model.family === target.family) index.set(identityOf(model, row), aggregate);
      else for (const child of children.flat()) file(child, aggregate);
    };
    for (const aggregate of aggregates) file(aggregate, aggregate);
  }
}

function mapIn<Key, Inner, Value>(maps: Map<Key, Map<Inner, Value>>, key: Key): Map<Inner, Value> {
  let map = maps.get(key);
  if (!map) maps.set(key, (map = new Map()));
  return map;
}
