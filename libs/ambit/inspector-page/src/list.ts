import type { Summary } from '@ambit/core/internal';
import { badge, byId, clock, duration, element, toneOf } from './elements.js';

/** Whether an operation passes the two filters above the list. */
export function isShown({
  kind,
  name,
  user,
  tenant,
  outcome,
  attempts,
  warnings,
}: Summary): boolean {
  const show = byId<HTMLSelectElement>('show').value;
  const isTrouble = toneOf(outcome) === 'bad' || attempts > 1 || warnings > 0;
  if (show && (show === 'trouble' ? !isTrouble : show !== kind)) return false;
  const search = byId<HTMLInputElement>('search').value.trim().toLowerCase();
  return [name, user, tenant].join(' ').toLowerCase().includes(search);
}

export function drawList(
  rows: readonly Summary[],
  chosen: number,
  open: (id: number) => void,
): HTMLElement[] {
  const tabStop = rows.find(({ id }) => id === chosen) ?? rows[0];
  return rows.map((row) => {
    const { id, name, outcome, startedAt, ms, roundTrips, attempts, warnings } = row;
    const notes = [
      clock(startedAt),
      ms !== undefined && duration(ms),
      `${roundTrips} round ${roundTrips === 1 ? 'trip' : 'trips'}`,
      attempts > 1 && `${attempts} attempts`,
      warnings > 0 && 'warning',
    ];
    const button = element(
      'button',
      'row',
      element('b', '', name),
      badge(outcome),
      element('small', '', notes.filter(Boolean).join(' · ')),
    );
    Object.assign(button, { id: `row-${id}`, type: 'button', tabIndex: row === tabStop ? 0 : -1 });
    button.ariaCurrent = String(id === chosen);
    button.onclick = () => open(id);
    return element('li', '', button);
  });
}

/** The row that an arrow key, Home or End leads to. */
export function rowAfter({ key, target }: KeyboardEvent): HTMLElement | undefined {
  const item = (target as HTMLElement).closest('li');
  const list = byId('list');
  const items: Record<string, ChildNode | null | undefined> = {
    ArrowDown: item?.nextSibling,
    ArrowUp: item?.previousSibling,
    Home: list.firstChild,
    End: list.lastChild,
  };
  return items[key]?.firstChild as HTMLElement | undefined;
}
