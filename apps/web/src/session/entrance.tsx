import type { ReactNode } from 'react';
import { Brand } from '../ui/brand.js';

interface Props {
  readonly title: string;
  readonly lead?: string;
  readonly children: ReactNode;
}

/** The frame of the pages that need no session. */
export function Entrance({ title, lead, children }: Props): ReactNode {
  return (
    <main className="entrance">
      <title>{`${title} · Order desk`}</title>
      <Brand />
      <div className="card stack">
        <div>
          <h1>{title}</h1>
          {lead && <p className="muted">{lead}</p>}
        </div>
        {children}
      </div>
    </main>
  );
}
