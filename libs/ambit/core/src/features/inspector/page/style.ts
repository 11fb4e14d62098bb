export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #fff; --panel: #f6f7f9; --line: #dfe3e8; --text: #1b2230; --dim: #5b6575;
  --calm: #2f5bd0; --good: #146c3f; --bad: #b4232c; --warn: #8a5a00;
  --mono: 12.5px/1.5 ui-monospace, SFMono-Regular, Menlo, Consolas, monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12161d; --panel: #1a202a; --line: #2d3644; --text: #e5e9f0; --dim: #9aa5b5;
    --calm: #8fb0ff; --good: #63d19a; --bad: #ff8f94; --warn: #f0bd5c;
  }
}
* { box-sizing: border-box; margin: 0; min-width: 0; }
body { height: 100dvh; display: flex; flex-direction: column; background: var(--page); color: var(--text);
  font: 14px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
ol { list-style: none; padding: 0; }
button, input, select { font: inherit; color: inherit; background: var(--page); min-height: 36px;
  border: 1px solid var(--line); border-radius: 6px; padding: 0 12px; }
button, summary { cursor: pointer; }
:focus-visible { outline: 2px solid var(--calm); outline-offset: -2px; }
main:focus-visible { outline: none; }
.good, ins, .insert { color: var(--good); }
.bad, del, .delete { color: var(--bad); }
.warn { color: var(--warn); }
.calm, .update { color: var(--calm); }
.dim, small, dt, .empty, .time, .type, th, h1 span { color: var(--dim); font-weight: 400; }
.empty { padding: 48px 24px; text-align: center; }

header { display: flex; gap: 16px; align-items: center; padding: 10px 16px; border-bottom: 1px solid var(--line); }
h1 { font-size: 17px; margin-right: auto; flex: none; }
#pause, select { flex: none; }
#status::before { content: '● ' / ''; }
.panes { flex: 1; min-height: 0; display: grid; grid-template: 100% / 380px 1fr; }
nav { overflow-y: auto; background: var(--panel); border-right: 1px solid var(--line); }
.filters { position: sticky; top: 0; display: flex; gap: 8px; padding: 12px; background: var(--panel); }
.filters input { flex: 1; }
.row { width: 100%; display: grid; grid-template-columns: 1fr auto; gap: 2px 8px; align-items: start;
  padding: 10px 14px; text-align: left; background: none; border-width: 1px 0 0; border-radius: 0; scroll-margin-top: 60px; }
.row:hover, .row[aria-current='true'] { background: var(--page); }
.row[aria-current='true'] { box-shadow: inset 3px 0 var(--calm); }
.row b { font-weight: 600; }
.row small { grid-column: 1 / -1; }
.badge, .kind { font-size: 12px; font-weight: 600; white-space: nowrap; padding: 1px 8px; border-radius: 10px;
  background: color-mix(in srgb, currentColor 10%, transparent); vertical-align: middle; }

main { overflow-y: auto; padding: 20px 24px; }
h2 { font-size: 20px; }
.back { display: none; margin-bottom: 12px; }
dl { display: flex; flex-wrap: wrap; gap: 8px; margin: 16px 0; }
dl div { padding: 8px 14px; border-radius: 8px; background: var(--panel); }
dt { font-size: 12px; }
dd { font-size: 16px; font-weight: 600; }
.steps > li { border-top: 1px solid var(--line); }
.steps > .begin { background: var(--panel); }
.line { display: grid; grid-template-columns: 64px 1fr 72px 26%; gap: 12px; align-items: center; padding: 8px; }
summary::-webkit-details-marker { display: none; }
summary .title::before { content: '▸ ' / ''; color: var(--dim); }
[open] > summary .title::before { content: '▾ ' / ''; }
.type { font-size: 11px; letter-spacing: 0.04em; text-transform: uppercase; }
.time { text-align: right; font-variant-numeric: tabular-nums; }
.track { position: relative; height: 8px; border-radius: 4px; background: var(--panel); overflow: hidden; }
.track i { position: absolute; height: 100%; min-width: 4px; border-radius: 4px; background: currentColor; }
i.round-trip, i.load { color: var(--calm); }
i.begin, i.scope, i.changes, i.event, i.pool-wait { color: var(--dim); }
.body { display: grid; gap: 8px; padding: 0 8px 12px 84px; }
pre { font: var(--mono); white-space: pre-wrap; padding: 8px 12px; border-radius: 6px; background: var(--panel); }
pre.failed { box-shadow: inset 3px 0 var(--bad); background: color-mix(in srgb, var(--bad) 8%, transparent); }
pre.skipped { color: var(--dim); }
pre b { display: block; font-family: system-ui, sans-serif; }
a { color: var(--calm); }
.aggregate { border: 1px solid var(--line); border-radius: 8px; overflow: hidden; }
h3 { font-size: 13px; padding: 6px 12px; background: var(--panel); }
.change { padding: 8px 12px; }
table { font: var(--mono); margin-top: 4px; border-spacing: 0; }
th { min-width: 120px; padding-right: 16px; text-align: left; vertical-align: top; }
ins { text-decoration: none; }

@media (max-width: 860px) {
  .panes { grid-template-columns: 1fr; }
  main, .reading nav { display: none; }
  .reading main, .back { display: block; }
  main { padding: 12px; }
  button, input, select { min-height: 44px; }
  input { font-size: 16px; }
  .line { grid-template-columns: 56px 1fr auto; gap: 4px 8px; }
  .track { grid-column: 2 / -1; height: 4px; }
  .body { padding-left: 8px; }
  th { min-width: 90px; }
}
`;
