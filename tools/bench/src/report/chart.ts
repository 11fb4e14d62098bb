import { PEER_NAMES } from '../compare/workloads.js';
import type { Comparison } from '../measure.js';
import { figure } from './tables.js';

const [PANEL, LABEL, BAR, ROW, TITLE, MARGIN] = [420, 105, 240, 20, 34, 16];
const SHOWN = ['ambit-group', 'ambit', 'pg', ...PEER_NAMES];
const HEIGHT = TITLE + SHOWN.length * ROW + MARGIN;

/** A panel of bars for each workload that the other ORMs run, as SVG. Each panel has its own scale. */
export function chart({ workloads }: Comparison): string {
  const shared = Object.entries(workloads).filter(([, results]) => 'typeorm' in results);
  const panels = shared.map(([workload, results], index) => {
    const bars = SHOWN.flatMap((name) => (results[name] ? [{ name, ms: results[name].ms }] : []));
    const longest = Math.max(...bars.map(({ ms }) => ms));
    const rows = bars.map(({ name, ms }, row) => {
      const [y, width] = [TITLE + row * ROW, Math.max(1, Math.round((ms / longest) * BAR))];
      return (
        `<text x="${LABEL - 8}" y="${y + 12}" text-anchor="end">${name}</text>` +
        `<rect x="${LABEL}" y="${y}" width="${width}" height="15" rx="2" fill="${name.startsWith('ambit') ? '#0b6bcb' : '#a9b4c0'}"/>` +
        `<text x="${LABEL + width + 6}" y="${y + 12}">${figure(ms)}</text>`
      );
    });
    const place = `translate(${MARGIN + (index % 2) * PANEL} ${Math.floor(index / 2) * HEIGHT})`;
    return `<g transform="${place}"><text y="24"><tspan font-weight="bold">${workload}</tspan>, median ms</text>${rows.join('')}</g>\n`;
  });
  const size = `width="${2 * PANEL + MARGIN}" height="${Math.ceil(panels.length / 2) * HEIGHT}"`;
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13" fill="#1c2733">\n` +
    `<title>Median time of each workload on loopback. Shorter is faster.</title><rect ${size} fill="#fff"/>\n${panels.join('')}</svg>\n`
  );
}
