import { useEffect, useRef, type ReactNode } from 'react';
import { Note } from './note.js';

interface Props {
  /** Such as `order`. */
  readonly noun: string;
  readonly changes: readonly string[];
  readonly children: ReactNode;
}

/** Says what somebody else changed. It takes the focus, so that no Enter saves before it is seen. */
export function TheirChanges({ noun, changes, children }: Props): ReactNode {
  const ref = useRef<HTMLDivElement>(null);
  useEffect(() => ref.current?.focus(), [changes]);
  return (
    <div ref={ref} tabIndex={-1}>
      <Note tone="warning" title={`This ${noun} changed while you were working on it`}>
        <ul>
          {changes.map((sentence, index) => (
            <li key={index}>{sentence}</li>
          ))}
        </ul>
        {children}
      </Note>
    </div>
  );
}
