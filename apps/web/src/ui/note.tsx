import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Problem } from '../api/problem.js';
import { useLabels } from './labels.js';

const ICONS = { info: Info, good: CircleCheck, warning: TriangleAlert, danger: CircleAlert };

interface Props {
  readonly tone: keyof typeof ICONS;
  readonly title?: string;
  readonly children?: ReactNode;
}

export function Note({ tone, title, children }: Props): ReactNode {
  const Icon = ICONS[tone];
  const urgent = tone === 'warning' || tone === 'danger';
  return (
    <div className={`note ${tone}`} role={urgent ? 'alert' : 'status'}>
      <Icon />
      <div>
        {title && <strong>{title}</strong>}
        {children}
      </div>
    </div>
  );
}

export function ErrorNote(props: { error: Error | null } & Omit<Props, 'tone'>): ReactNode {
  const { error, title, children } = props;
  const labelOf = useLabels();
  if (!error) return null;
  const fields = (error instanceof Problem && error.details.errors) || [];
  return (
    <Note tone="danger" title={title}>
      {fields.length === 0 && <p>{error.message}</p>}
      {fields.map(({ field, detail }, index) => (
        <p key={index}>
          {labelOf(field)}: {detail.replace(/\.?$/, '.')}
        </p>
      ))}
      {children}
    </Note>
  );
}
