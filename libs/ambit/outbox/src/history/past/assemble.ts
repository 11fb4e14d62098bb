import {
  identityOf,
  isKindOf,
  type EntityModel,
  type Loaded,
  type Row,
} from '@ambit/core/internal';
import type { Query } from '../../plugin/direct-sql.js';
import { groupBy } from '../../values/group-by.js';
import { Gap, UNRECORDED } from './gap.js';
import { ownerKeys, type PastRow } from './past-row.js';
import { inLoadOrder } from './server-forms.js';
import type { Tables } from './trail.js';

/** An entity of the past, in the shape that a load gives. */
export interface PastEntity extends Loaded {
  readonly past: PastRow;
  readonly children: PastEntity[][];
  readonly linkRows: PastRow[][];
}

/** Joins rows into the tree under a root. Those that lead to no owner in it are left out. */
export async function assemble(
  root: PastRow,
  rows: readonly PastRow[],
  tables: Tables,
  query: Query,
): Promise<PastEntity> {
  const live = rows.filter((past) => past !== root && !past.isSoftDeleted);
  const byFamily = groupBy(live, ({ model }) => model.family);
  for (const [family, list] of byFamily)
    if (list.length > 1) byFamily.set(family, await inLoadOrder(list, tables(family), query));
  const indexes = new Map<string, Map<string | undefined, PastRow[]>>();
  const holding = (target: EntityModel, fields: readonly number[], key?: string): PastRow[] => {
    const name = `${target.family.name} ${fields.join()}`;
    const index =
      indexes.get(name) ??
      groupBy(byFamily.get(target.family) ?? [], ({ row }) => identityOf(target, row, fields));
    indexes.set(name, index);
    return (key === undefined ? undefined : index.get(key)) ?? [];
  };
  const build = (past: PastRow): PastEntity => {
    const { model, row } = past;
    const children = model.owned.map(({ target, many, reference }) => {
      const { role, fields, targetFields } = reference;
      const [theirs, ours] = role === 'owner' ? [fields, targetFields] : [targetFields, fields];
      const found = holding(target, theirs, identityOf(model, row, ours));
      if (!many && found.length > 1)
        throw new Gap(`a row of ${target.name} was replaced ${UNRECORDED}`);
      return found.filter((child) => isKindOf(child.model, target)).map(build);
    });
    const linkRows = model.links.map(({ junction, toOwner }) =>
      holding(junction, toOwner.fields, identityOf(model, row, toOwner.targetFields)),
    );
    const links = linkRows.map((list): Row[] => list.map((link) => link.row));
    return { model, row, children, links, past, linkRows };
  };
  return build(root);
}

/** Refuses rows for which the entries and the stored rows do not give one answer. */
export function verify(
  root: PastEntity,
  rows: readonly PastRow[],
  isComplete: boolean,
  tables: Tables,
): void {
  const check = (past: PastRow, isMovedIn: boolean): void => {
    const { model, doubt, isInserted, isWhole } = past;
    if (doubt) throw new Gap(doubt);
    if (isInserted) return;
    if (!isWhole)
      throw new Gap(`no entry has the whole of a row of ${model.name} that has since gone`);
    if (isComplete && !isMovedIn) throw new Gap(`a row of ${model.name} was added ${UNRECORDED}`);
  };
  const visit = ({ past, children, linkRows }: PastEntity, isOwnerMovedIn: boolean): void => {
    const isMovedIn = isOwnerMovedIn || (past.isMovedIn && !past.isInserted);
    check(past, isMovedIn);
    for (const link of linkRows.flat()) check(link, isMovedIn);
    for (const list of children) {
      for (const child of list) visit(child, isMovedIn);
      if (list.length > 1) checkOrder(list, tables);
    }
  };
  visit(root, false);
  for (const { model, row, isSoftDeleted } of rows) {
    const keys = isSoftDeleted || row === root.row ? [] : ownerKeys(model);
    if (keys.length > 0 && keys.every((key) => key.some((field) => row[field] === undefined)))
      throw new Gap(`a row of ${model.name} was deleted or moved ${UNRECORDED}`);
  }
}

function checkOrder(siblings: readonly PastEntity[], tables: Tables): void {
  for (const { model, row } of siblings) {
    const { mapped, columns } = tables(model);
    const lost = mapped.order.find(
      ({ field }) => row[field] === undefined && columns[field]?.mapped?.isSelect,
    );
    if (!lost) continue;
    const { name } = model.fields[lost.field] ?? {};
    throw new Gap(`no entry has ${model.name}.${name}, by which its children are ordered`);
  }
}
