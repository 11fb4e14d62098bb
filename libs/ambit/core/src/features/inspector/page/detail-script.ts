/** Runs in the browser, and draws one operation. Text reaches the page only as text nodes. */
export const DETAIL_SCRIPT = `
const OUTCOMES = {
  running: ['Running', 'warn'], committed: ['Committed', 'good'], read: ['Read', 'calm'],
  'rolled-back': ['Rolled back', 'bad'], failed: ['Failed', 'bad'], unknown: ['Unknown', 'bad'],
};
const LABELS = { 'round-trip': 'SQL', changes: 'diff', 'pool-wait': 'pool' };

function el(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter((child) => child || child === 0));
  return node;
}

const duration = (ms) => (ms >= 1000 ? (ms / 1000).toFixed(2) + ' s' : ms.toFixed(1) + ' ms');
const clock = (time) => new Date(time).toLocaleTimeString();
const badge = (outcome) => el('span', 'badge ' + OUTCOMES[outcome][1], OUTCOMES[outcome][0]);

function drawChange({ kind, type, fields }) {
  const rows = fields.map(([name, from, to]) =>
    el('tr', '', el('th', '', name),
      el('td', '', from && el('del', '', from), from && to && ' → ', to && el('ins', '', to))));
  return el('div', 'change',
    el('p', '', el('span', 'kind ' + kind, kind), ' ', type,
      rows.length === 0 && el('span', 'dim', ' (its version, for a change in a child)')),
    rows.length > 0 && el('table', '', el('tbody', '', ...rows)));
}

function drawChanges(changes) {
  const names = [...new Set(changes.map((change) => change.aggregate))];
  return names.map((name) => el('section', 'aggregate', el('h3', '', name),
    ...changes.filter((change) => change.aggregate === name).map(drawChange)));
}

function drawStep(step, index, total, toggled) {
  const bar = el('i', step.tone || step.type);
  bar.style.left = Math.min(98, Math.max(0, (100 * step.at) / total)) + '%';
  bar.style.width = (100 * (step.ms || 0)) / total + '%';
  const line = [
    el('span', 'type', LABELS[step.type] || step.type),
    el('span', 'title ' + (step.tone || ''), step.title),
    el('span', 'time', step.ms === undefined ? '' : duration(step.ms)),
    el('span', 'track', bar),
  ];
  const body = [...(step.texts || []).map((text) => el('pre', '', text)), ...drawChanges(step.changes || [])];
  if (body.length === 0) return el('li', step.type, el('div', 'line', ...line));
  const summary = el('summary', 'line', ...line);
  summary.id = 'step-' + index;
  const details = el('details', '', summary, el('div', 'body', ...body));
  details.open = toggled.get(index) ?? step.type !== 'round-trip';
  details.ontoggle = () => toggled.set(index, details.open);
  return el('li', step.type, details);
}

function drawOperation({ summary, steps, omitted }, toggled) {
  const total = Math.max(0.01, ...steps.map((step) => step.at + (step.ms || 0)));
  const facts = [
    ['Time', summary.ms === undefined ? '…' : duration(summary.ms)],
    ['Round trips', summary.roundTrips],
    ['Rows changed', summary.kind === 'write' ? summary.rows : undefined],
    ['Attempts', summary.kind === 'write' ? summary.attempts : undefined],
    ['User', summary.user],
    ['Tenant', summary.tenant],
  ].filter(([, value]) => value !== undefined);
  const ordered = steps.map((step, index) => ({ step, index })).sort((a, b) => a.step.at - b.step.at);
  return [
    el('h2', '', summary.name, ' ', badge(summary.outcome)),
    el('p', 'dim', '#' + summary.id + ' at ' + clock(summary.startedAt),
      summary.parent && ', inside #' + summary.parent),
    el('dl', '', ...facts.map(([name, value]) => el('div', '', el('dt', '', name), el('dd', '', value)))),
    el('ol', 'steps', ...ordered.map(({ step, index }) => drawStep(step, index, total, toggled))),
    el('p', 'dim', omitted > 0 && omitted + ' more steps were not kept.'),
  ];
}
`;
