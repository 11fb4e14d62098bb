import { Check } from 'lucide-react';
import type { ReactNode } from 'react';

const STEPS = ['Customer', 'Products', 'Review'] as const;

export function Steps({ current }: { current: number }): ReactNode {
  return (
    <ol className="steps" aria-label="Steps">
      {STEPS.map((name, index) => (
        <li key={name} aria-current={index === current && 'step'} data-done={index < current}>
          <span aria-hidden>{index < current ? <Check /> : index + 1}</span>
          {name}
        </li>
      ))}
    </ol>
  );
}
