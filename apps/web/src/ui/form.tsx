import { LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';

/** The fields that were filled in, by name. */
export type Values = Readonly<Record<string, string | undefined>>;

interface FormProps {
  readonly onSubmit: (values: Values) => void;
  readonly children: ReactNode;
}

export function Form({ onSubmit, children }: FormProps): ReactNode {
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        const entries = [...new FormData(event.currentTarget, event.nativeEvent.submitter)];
        const filled = entries.filter(([, value]) => typeof value === 'string' && value.trim());
        onSubmit(Object.fromEntries(filled) as Values);
      }}
    >
      {children}
    </form>
  );
}

interface SubmitProps {
  readonly pending?: boolean;
  readonly danger?: boolean;
  readonly children: ReactNode;
}

export function Submit({ pending, danger, children }: SubmitProps): ReactNode {
  // A button that is really disabled loses the keyboard's focus.
  return (
    <button className={`button ${danger ? 'destructive' : 'primary'}`} aria-disabled={pending}>
      {pending && <LoaderCircle className="spinner" />}
      {children}
    </button>
  );
}
