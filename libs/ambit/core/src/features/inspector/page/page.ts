import { createHash } from 'node:crypto';
import { SCRIPT } from './script.generated.js';
import { STYLE } from './style.js';

const BODY = `
<header>
  <h1>Ambit <span>Inspector</span></h1>
  <p id="status" role="status">Connecting…</p>
  <button id="pause" type="button">Pause</button>
</header>
<div class="panes">
  <nav aria-label="Operations">
    <div class="filters">
      <input id="search" type="search" placeholder="Filter (press /)" aria-label="Filter by name, user or tenant">
      <select id="show" aria-label="Show">
        <option value="">All</option>
        <option value="write">Commands</option>
        <option value="read">Queries</option>
        <option value="trouble">Problems</option>
      </select>
    </div>
    <ol id="list"></ol>
    <p id="empty" class="empty">Loading…</p>
  </nav>
  <main id="detail" tabindex="-1"></main>
</div>
<noscript><p class="empty">The inspector needs JavaScript.</p></noscript>`;

/** The whole page, which holds no data, and a policy that lets nothing else run in it. */
export function renderPage(): { html: string; policy: string } {
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Ambit Inspector</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>${BODY}
<script type="module">${SCRIPT}</script>
</body>
</html>`;
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(SCRIPT)}`,
    `style-src ${hashOf(STYLE)}`,
    "connect-src 'self'",
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'self'",
    "require-trusted-types-for 'script'",
  ];
  return { html, policy: policy.join('; ') };
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
