import type { ChangeView, EntryView, Operation } from '@ambit/core/internal';
import { badge, clock, duration, element } from './elements.js';

const LABELS: Readonly<Record<string, string>> = {
  'round-trip': 'SQL',
  changes: 'diff',
  'pool-wait': 'pool',
};

/** Draws one operation. `toggled` keeps which of its entries the reader has opened or closed. */
export function drawOperation(
  { summary, steps, omitted }: Operation,
  toggled: Map<number, boolean>,
): HTMLElement[] {
  const total = Math.max(0.01, ...steps.map(({ at, ms = 0 }) => at + ms));
  const writes = summary.kind === 'write';
  const facts = Object.entries({
    Time: summary.ms === undefined ? '…' : duration(summary.ms),
    'Round trips': summary.roundTrips,
    'Rows changed': writes ? summary.rows : undefined,
    Attempts: writes ? summary.attempts : undefined,
    User: summary.user,
    Tenant: summary.tenant,
  }).filter(([, value]) => value !== undefined);
  const ordered = [...steps.entries()].sort(([, a], [, b]) => a.at - b.at);
  return [
    element('h2', '', summary.name, ' ', badge(summary.outcome)),
    element(
      'p',
      'dim',
      `#${summary.id} at ${clock(summary.startedAt)}`,
      summary.parent !== undefined && `, inside #${summary.parent}`,
    ),
    element(
      'dl',
      '',
      ...facts.map(([name, value]) =>
        element('div', '', element('dt', '', name), element('dd', '', value)),
      ),
    ),
    element(
      'ol',
      'steps',
      ...ordered.map(([index, entry]) => drawEntry(entry, index, total, toggled)),
    ),
    element('p', 'dim', omitted > 0 && `${omitted} more steps were not kept.`),
  ];
}

function drawEntry(
  entry: EntryView,
  index: number,
  total: number,
  toggled: Map<number, boolean>,
): HTMLElement {
  const { type, title, tone, at, ms, texts = [], changes = [], failed, winner } = entry;
  const bar = element('i', tone ?? type);
  bar.style.left = `${Math.min(98, Math.max(0, (100 * at) / total))}%`;
  bar.style.width = `${(100 * (ms ?? 0)) / total}%`;
  const line = [
    element('span', 'type', LABELS[type] ?? type),
    element('span', `title ${tone ?? ''}`, title),
    element('span', 'time', ms !== undefined && duration(ms)),
    element('span', 'track', bar),
  ];
  const body = [
    ...texts.map((text, position) => drawText(text, position - (failed ?? Infinity))),
    ...(winner ? [drawWinner(winner)] : []),
    ...drawChanges(changes),
  ];
  if (body.length === 0) return element('li', type, element('div', 'line', ...line));
  const summary = element('summary', 'line', ...line);
  summary.id = `step-${index}`;
  const details = element('details', '', summary, element('div', 'body', ...body));
  details.open = toggled.get(index) ?? (type !== 'round-trip' || failed !== undefined);
  details.ontoggle = () => toggled.set(index, details.open);
  return element('li', type, details);
}

/** `after` is how far the text comes after a statement that failed. */
function drawText(text: string, after: number): HTMLElement {
  if (after < 0) return element('pre', '', text);
  return after === 0
    ? element('pre', 'failed', element('b', 'bad', 'Failed here'), text)
    : element('pre', 'skipped', element('b', '', 'Not run'), text);
}

function drawWinner({ id, name, user }: NonNullable<EntryView['winner']>): HTMLElement {
  const link = Object.assign(element('a', '', `${name} #${id}`), {
    href: `#${id}`,
    id: `to-${id}`,
  });
  return element('p', '', 'Lost to ', link, user && `, by user ${user}`, '.');
}

function drawChanges(changes: readonly ChangeView[]): HTMLElement[] {
  return [...new Set(changes.map(({ aggregate }) => aggregate))].map((name) =>
    element(
      'section',
      'aggregate',
      element('h3', '', name),
      ...changes.filter(({ aggregate }) => aggregate === name).map(drawChange),
    ),
  );
}

function drawChange({ kind, type, fields }: ChangeView): HTMLElement {
  const rows = fields.map(([name, from, to]) =>
    element(
      'tr',
      '',
      element('th', '', name),
      element(
        'td',
        '',
        from && element('del', '', from),
        from && to && ' → ',
        to && element('ins', '', to),
      ),
    ),
  );
  const note =
    rows.length === 0 && element('span', 'dim', ' (its version, for a change in a child)');
  return element(
    'div',
    'change',
    element('p', '', element('span', `kind ${kind}`, kind), ' ', type, note),
    rows.length > 0 && element('table', '', element('tbody', '', ...rows)),
  );
}
