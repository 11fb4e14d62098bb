type Child = Node | string | number | false | undefined;

const OUTCOMES: Readonly<Record<string, readonly [label: string, tone: string]>> = {
  running: ['Running', 'warn'],
  committed: ['Committed', 'good'],
  read: ['Read', 'calm'],
  'rolled-back': ['Rolled back', 'bad'],
  failed: ['Failed', 'bad'],
  unknown: ['Unknown', 'bad'],
};

/** Text reaches the page only through here, as text nodes. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  if (className) node.className = className;
  for (const child of children) {
    if (child || child === 0) node.append(typeof child === 'number' ? String(child) : child);
  }
  return node;
}

/** An element that the page's HTML has. */
export function byId<Element extends HTMLElement = HTMLElement>(id: string): Element {
  return document.getElementById(id) as Element;
}

export function toneOf(outcome: string): string | undefined {
  return OUTCOMES[outcome]?.[1];
}

export function badge(outcome: string): HTMLElement {
  return element('span', `badge ${toneOf(outcome)}`, OUTCOMES[outcome]?.[0]);
}

export function duration(ms: number): string {
  return ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${ms.toFixed(1)} ms`;
}

export function clock(time: number): string {
  return new Date(time).toLocaleTimeString();
}
