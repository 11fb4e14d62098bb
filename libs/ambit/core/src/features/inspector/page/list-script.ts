/** Runs in the browser: asks for the data every second, and draws the list. */
export const LIST_SCRIPT = `
const $ = (id) => document.getElementById(id);
const drawn = {};
let data = { operations: [] };
let chosen = Number(location.hash.slice(1)) || 0;
let toggled = new Map();
let paused = false;
let asked = 0;

// Redraws only what has changed, and gives the focus back, so the keyboard keeps its place.
function redraw(id, state, draw) {
  const key = JSON.stringify(state);
  if (drawn[id] === key) return;
  drawn[id] = key;
  const focused = $(id).contains(document.activeElement) && document.activeElement.id;
  $(id).replaceChildren(...draw());
  if (focused) $(focused)?.focus({ preventScroll: true });
}

function isShown({ kind, name, user, tenant, outcome, attempts, warnings }) {
  const show = $('show').value;
  const trouble = OUTCOMES[outcome][1] === 'bad' || attempts > 1 || warnings > 0;
  if (show && (show === 'trouble' ? !trouble : show !== kind)) return false;
  return [name, user, tenant].join(' ').toLowerCase().includes($('search').value.trim().toLowerCase());
}

function drawRow({ id, name, outcome, startedAt, ms, roundTrips, attempts, warnings }, tabStop) {
  const notes = [
    clock(startedAt),
    ms !== undefined && duration(ms),
    roundTrips + (roundTrips === 1 ? ' round trip' : ' round trips'),
    attempts > 1 && attempts + ' attempts',
    warnings > 0 && 'warning',
  ];
  const button = el('button', 'row', el('b', '', name), badge(outcome), el('small', '', notes.filter(Boolean).join(' · ')));
  Object.assign(button, { id: 'row-' + id, type: 'button', tabIndex: id === tabStop ? 0 : -1 });
  button.ariaCurrent = String(id === chosen);
  button.onclick = () => { choose(id); document.body.className = 'reading'; $('detail').focus(); };
  return el('li', '', button);
}

function draw() {
  const rows = data.operations.filter(isShown);
  const tabStop = (rows.find(({ id }) => id === chosen) || rows[0])?.id;
  redraw('list', [rows, chosen], () => rows.map((row) => drawRow(row, tabStop)));
  $('empty').hidden = rows.length > 0;
  $('empty').textContent = data.operations.length > 0
    ? 'Nothing matches the filter.'
    : 'Nothing has run yet. Use the application, and its commands and queries appear here.';
  redraw('detail', [data.selected, chosen > 0], () => {
    const back = Object.assign(el('button', 'back', '← All operations'), { id: 'back', onclick: leave });
    if (data.selected) return [back, ...drawOperation(data.selected, toggled)];
    return [back, el('p', 'empty', chosen ? 'This operation is no longer kept.' : 'Choose an operation to see its timeline.')];
  });
}

function setStatus(text, tone) {
  if ($('status').textContent !== text) Object.assign($('status'), { textContent: text, className: tone });
}

async function refresh() {
  const turn = ++asked;
  try {
    const response = await fetch('?data=' + chosen, { signal: AbortSignal.timeout(10000) });
    if (response.status === 401 || response.status === 403) return setStatus('Not allowed. Sign in again.', 'bad');
    const fresh = await response.json();
    if (turn !== asked) return;
    data = { selected: fresh.selected, operations: paused ? data.operations : fresh.operations };
    draw();
    setStatus(paused ? 'Paused' : 'Live', paused ? 'warn' : 'good');
  } catch {
    setStatus('Cannot reach the server. Retrying…', 'bad');
  }
}

function choose(id) {
  if (id !== chosen) toggled = new Map();
  chosen = id;
  history.replaceState(null, '', '#' + id);
  refresh();
}

function leave() {
  document.body.className = '';
  $('row-' + chosen)?.focus();
}

$('search').oninput = $('show').onchange = draw;
$('pause').onclick = () => {
  paused = !paused;
  $('pause').textContent = paused ? 'Resume' : 'Pause';
  refresh();
};
$('list').onkeydown = (event) => {
  const item = event.target.closest('li');
  const next = {
    ArrowDown: item.nextSibling, ArrowUp: item.previousSibling,
    Home: $('list').firstChild, End: $('list').lastChild,
  }[event.key]?.firstChild;
  if (!next) return;
  event.preventDefault();
  next.focus();
  choose(Number(next.id.slice(4)));
};
document.onkeydown = (event) => {
  if (event.target === $('search')) return;
  if (event.key === 'Escape') leave();
  if (event.key !== '/') return;
  event.preventDefault();
  leave();
  $('search').focus();
};

if (chosen) document.body.className = 'reading';
await refresh();
for (;;) {
  await new Promise((resolve) => setTimeout(resolve, 1000));
  if (!paused && !document.hidden) await refresh();
}
`;
