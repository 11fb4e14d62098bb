// Runs in the browser: asks for the data every second, and keeps the page in step with it.
import type { Operation, Summary } from '@ambit/core/internal';
import { drawOperation } from './detail.js';
import { byId, element } from './elements.js';
import { drawList, isShown, rowAfter } from './list.js';

interface Data {
  readonly operations: readonly Summary[];
  readonly selected?: Operation | undefined;
}

const drawn = new Map<string, string>();
let data: Data = { operations: [] };
let chosen = Number(location.hash.slice(1)) || 0;
let toggled = new Map<number, boolean>();
let paused = false;
let asked = 0;

/** Redraws only what has changed, and gives the focus back, so the keyboard keeps its place. */
function redraw(id: string, state: unknown, children: () => HTMLElement[]): void {
  const key = JSON.stringify(state);
  if (drawn.get(id) === key) return;
  drawn.set(id, key);
  const focused = byId(id).contains(document.activeElement) && document.activeElement?.id;
  byId(id).replaceChildren(...children());
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

function draw(): void {
  const rows = data.operations.filter(isShown);
  redraw('list', [rows, chosen], () => drawList(rows, chosen, open));
  byId('empty').hidden = rows.length > 0;
  byId('empty').textContent =
    data.operations.length > 0
      ? 'Nothing matches the filter.'
      : 'Nothing has run yet. Use the application, and its commands and queries appear here.';
  redraw('detail', [data.selected, chosen > 0], () => {
    const back = Object.assign(element('button', 'back', '← All operations'), {
      id: 'back',
      onclick: leave,
    });
    if (data.selected) return [back, ...drawOperation(data.selected, toggled)];
    return [
      back,
      element(
        'p',
        'empty',
        chosen ? 'This operation is no longer kept.' : 'Choose an operation to see its timeline.',
      ),
    ];
  });
}

function setStatus(textContent: string, className: string): void {
  if (byId('status').textContent !== textContent)
    Object.assign(byId('status'), { textContent, className });
}

async function refresh(): Promise<void> {
  const turn = ++asked;
  try {
    const response = await fetch(`?data=${chosen}`, { signal: AbortSignal.timeout(10_000) });
    // The session has ended. At this address, the host application can ask for a sign-in.
    if (response.status === 401 && drawn.size > 0) return location.reload();
    if (response.status === 401 || response.status === 403)
      return setStatus('Not allowed. Sign in again.', 'bad');
    const fresh = (await response.json()) as Data;
    if (turn !== asked) return;
    data = { selected: fresh.selected, operations: paused ? data.operations : fresh.operations };
    draw();
    setStatus(paused ? 'Paused' : 'Live', paused ? 'warn' : 'good');
  } catch {
    setStatus('Cannot reach the server. Retrying…', 'bad');
  }
}

function choose(id: number): void {
  if (id !== chosen) toggled = new Map();
  chosen = id;
  history.replaceState(null, '', `#${id}`);
  void refresh();
}

function open(id: number): void {
  choose(id);
  document.body.className = 'reading';
  byId('detail').focus();
}

function leave(): void {
  document.body.className = '';
  document.getElementById(`row-${chosen}`)?.focus();
}

onhashchange = () => open(Number(location.hash.slice(1)) || 0);
byId('search').oninput = byId('show').onchange = draw;
byId('pause').onclick = () => {
  paused = !paused;
  byId('pause').textContent = paused ? 'Resume' : 'Pause';
  void refresh();
};
byId('list').onkeydown = (event) => {
  const next = rowAfter(event);
  if (!next) return;
  event.preventDefault();
  next.focus();
  choose(Number(next.id.replace('row-', '')));
};
document.onkeydown = (event) => {
  if (event.target === byId('search')) return;
  if (event.key === 'Escape') leave();
  if (event.key !== '/') return;
  event.preventDefault();
  leave();
  byId('search').focus();
};

if (chosen) document.body.className = 'reading';
await refresh();
for (;;) {
  await new Promise((resolve) => setTimeout(resolve, 1000));
  if (!paused && !document.hidden) await refresh();
}
