import type { ReactNode } from 'react';
import type { Shipment, Status } from '../api/shapes.js';
import { capitalised } from '../format/words.js';

export type Tone = 'plain' | 'info' | 'good' | 'warning' | 'danger';

const TONES: Record<Status | Shipment['status'], Tone> = {
  placed: 'warning',
  pending: 'warning',
  confirmed: 'info',
  shipped: 'good',
  cancelled: 'danger',
  expired: 'plain',
};

export function Badge({ tone, children }: { tone: Tone; children: ReactNode }): ReactNode {
  return <span className={`badge ${tone}`}>{children}</span>;
}

export function StatusBadge({ status }: { status: keyof typeof TONES }): ReactNode {
  return <Badge tone={TONES[status]}>{capitalised(status)}</Badge>;
}
