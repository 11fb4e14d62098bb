import type { CacheOptions } from '../../api/cache.js';
import { invalidOption } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import type { Context } from '../../engine/unit/context.js';
import type { PluginHooks } from '../../engine/unit/plugin.js';
import type { EntityModel } from '../../model/model.js';
import { targetOf } from '../../model/relation.js';
import type { Registry } from '../../port/registry.js';
import type { RowWrite } from '../../port/store.js';
import { rootOf } from '../../query/pending.js';
import { TableCache } from './table-cache.js';

/** The lookup caches of one Ambit, and what keeps them fresh. */
export class Caches implements PluginHooks {
  readonly name = 'The cache';
  private readonly tables = new Map<EntityModel, TableCache>();
  private readonly referred = new Map<EntityModel, ReadonlySet<EntityModel>>();
  private readonly written = new WeakMap<Context, Set<EntityModel>>();
  private readonly stops: (() => Promise<void>)[] = [];

  constructor(
    list: readonly CacheOptions[],
    private readonly registry: Registry,
    private readonly warn: (warning: AmbitError) => void,
  ) {
    if (!Array.isArray(list)) throw invalidOption('cache', list, 'a list such as [{ type }]');
    for (const options of list) {
      const table = new TableCache(options);
      const { family } = registry.rootModel(options.type);
      this.tables.set(family, table);
      this.referred.set(family, referredFrom(family, registry.storeOf(family).models));
    }
  }

  get isUsed(): boolean {
    return this.tables.size > 0;
  }

  of(model: EntityModel): TableCache {
    const table = this.tables.get(model.family);
    if (table) return table;
    const message = `${model.name} is not cached. Add \`{ type: ${model.name} }\` to the \`cache\` option.`;
    throw new AmbitError('INVALID_OPTION', message, { aggregate: model.name });
  }

  async start(): Promise<void> {
    const stores = new Set([...this.tables.keys()].map((model) => this.registry.storeOf(model)));
    for (const { broadcast } of stores) {
      if (broadcast) this.stops.push(await broadcast.listen((name) => this.hear(name)));
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.stops.splice(0).map((stop) => stop()));
  }

  forget(): void {
    this.hear(undefined);
  }

  writing(unit: Context, writes: readonly RowWrite[]): void {
    for (const { model, kind, link } of writes) {
      this.changed(unit, model);
      if (kind === 'delete' && !link) this.deleting(unit, model);
    }
  }

  writingSet(unit: Context, model: EntityModel, removes: boolean): undefined {
    this.changed(unit, model);
    if (removes && model.deleteDate === undefined) this.deleting(unit, model);
  }

  copies(): EntityModel[] {
    return [...this.tables.keys()];
  }

  changed(unit: Context, model: EntityModel): void {
    const root = rootOf(model);
    if (!this.tables.has(root)) return;
    // The members after it would look up what it has just changed, and get the old rows.
    unit.unit?.settings.member?.leave();
    this.written.set(unit, (this.written.get(unit) ?? new Set<EntityModel>()).add(root));
  }

  outdatedBy(unit: Context): boolean {
    return this.written.has(unit);
  }

  hasWritten(unit: Context, model: EntityModel): boolean {
    return this.written.get(unit)?.has(model.family) ?? false;
  }

  /** The message follows the commit, since a transaction that sent one cannot be prepared. */
  committed(unit: Context): Promise<unknown> | undefined {
    const models = this.written.get(unit);
    return models && Promise.all([...models].map((model) => this.announce(model)));
  }

  /** A foreign key's action may change the cached rows that refer to what is deleted. */
  private deleting(unit: Context, model: EntityModel): void {
    const root = rootOf(model);
    for (const [cached, referred] of this.referred)
      if (referred.has(root)) this.changed(unit, cached);
  }

  private async announce(model: EntityModel): Promise<void> {
    this.of(model).invalidate();
    try {
      await this.registry.storeOf(model).broadcast?.send(model.name);
    } catch (cause) {
      const message = `Other processes were not told that ${model.name} changed. Their caches catch up at \`maxAge\`.`;
      this.warn(new AmbitError('HOOK_FAILED', message, { cause }));
    }
  }

  private hear(name: string | undefined): void {
    for (const [model, table] of this.tables) if (!name || name === model.name) table.invalidate();
  }
}

/** A family, and those that its aggregates lead to through any chain of foreign keys. */
function referredFrom(family: EntityModel, models: readonly EntityModel[]): Set<EntityModel> {
  const found = new Set([family]);
  for (const root of found) {
    for (const { references, links } of models.filter((model) => rootOf(model) === root))
      for (const relation of [...references, ...links]) found.add(rootOf(targetOf(relation)));
  }
  return found;
}
