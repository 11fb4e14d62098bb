import type { EntityModel } from '../../model/model.js';
import type { PathStep } from '../../query/paths.js';
import { snapshotOf, type Hydrated } from '../../track/hydrate.js';
import type { Node } from '../../track/nodes.js';
import type { Graph } from './graph.js';
import { eagerJoinsOf } from './includes.js';
import { LinkPass } from './link-pass.js';
import { loadFromStores } from './load-batch.js';
import type { LoadHost } from './load-host.js';
import { Supply } from './supply.js';

/** Relations to load on entities of one class. */
export interface Job {
  readonly model: EntityModel;
  readonly entities: readonly object[];
  readonly steps: readonly PathStep[];
}

/** Sets the relations of one load: those that were asked for, and the eager ones of all that it builds. */
export class Linker {
  readonly supply: Supply;
  readonly jobs: Job[] = [];
  private seen = 0;
  private waiting: Node[] = [];

  constructor(
    private readonly host: LoadHost,
    private readonly graph: Graph,
    private readonly built: readonly Hydrated[],
  ) {
    this.supply = new Supply(host);
  }

  /** Notes what these jobs need, so that it can be read along with something else. */
  foresee(jobs: readonly Job[]): void {
    if (jobs.some(({ entities }) => entities.length > 0))
      this.follow(new LinkPass(this.graph, this.supply), jobs);
  }

  /** It asks a store only for what was not read along with the aggregates. */
  async run(): Promise<void> {
    for (;;) {
      const pass = new LinkPass(this.graph, this.supply);
      this.follow(pass, this.jobs);
      this.followEager(pass);
      const needs = this.supply.needs();
      if (needs.length === 0) return;
      await loadFromStores(this.host, needs);
    }
  }

  private follow(pass: LinkPass, jobs: readonly Job[]): void {
    for (const { model, entities, steps } of jobs) {
      const holders = entities
        .map((entity) => pass.nodes.find(model, entity))
        .filter((node) => node !== undefined);
      pass.follow(holders, steps);
    }
  }

  private followEager(pass: LinkPass): void {
    const { built, graph, host } = this;
    pass.waiting.clear();
    pass.followEager(this.waiting);
    while (this.seen < built.length) {
      const fresh = built.slice(this.seen);
      this.seen = built.length;
      const roots = fresh
        .filter(({ model }) => eagerJoinsOf(host.registry, model).length > 0)
        .map((each) => graph.roots.entryOf(each.entity) ?? { ...each, snapshot: snapshotOf(each) });
      pass.followEager(roots.flatMap((root) => pass.nodes.within(pass.nodes.ofRoot(root))));
    }
    this.waiting = [...pass.waiting];
  }
}
