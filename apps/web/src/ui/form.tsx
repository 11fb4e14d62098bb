import { LoaderCircle } from 'lucide-react';
import { createContext, use, useState, type ReactNode } from 'react';
import { LabelsContext, labelsIn } from './labels.js';
import { usePresses } from './presses.js';

/** The fields that were filled in, by name. */
export type Values = Readonly<Record<string, string | undefined>>;

const FormContext = createContext({ pending: false, ready: true });

interface FormProps {
  readonly onSubmit: (values: Values) => void;
  /** Whether it waits for the answer to what it sent. */
  readonly pending?: boolean;
  /** Whether it appears with the focus, so that a second Enter would land in it. */
  readonly openedByPress?: boolean;
  readonly children: ReactNode;
}

/** A form on which one press is one action, and whose errors name fields by their labels. */
export function Form(props: FormProps): ReactNode {
  const { onSubmit, pending = false, openedByPress = false, children } = props;
  const { ready, pressed, handlers } = usePresses(pending, openedByPress);
  // Those of a wizard's earlier steps are kept.
  const [labels, setLabels] = useState<ReadonlyMap<string, string>>(new Map());
  return (
    <form
      className="stack"
      {...handlers}
      onSubmit={(event) => {
        event.preventDefault();
        if (!ready) return;
        pressed();
        setLabels(new Map([...labels, ...labelsIn(event.currentTarget)]));
        const entries = [...new FormData(event.currentTarget, event.nativeEvent.submitter)];
        const filled = entries.filter(([, value]) => typeof value === 'string' && value.trim());
        onSubmit(Object.fromEntries(filled) as Values);
      }}
    >
      <FormContext value={{ pending, ready }}>
        <LabelsContext value={labels}>{children}</LabelsContext>
      </FormContext>
    </form>
  );
}

/** Whether the form around the caller waits for an answer. */
export function usePending(): boolean {
  return use(FormContext).pending;
}

export function Submit({ danger, children }: { danger?: boolean; children: ReactNode }): ReactNode {
  const { pending, ready } = use(FormContext);
  // A button that is really disabled loses the keyboard's focus.
  return (
    <button className={`button ${danger ? 'destructive' : 'primary'}`} aria-disabled={!ready}>
      {pending && <LoaderCircle className="spinner" />}
      {children}
    </button>
  );
}

/** A second way to send a form, which adds `name` to its values. */
export function OtherSubmit({ name, children }: { name: string; children: ReactNode }): ReactNode {
  return (
    <button className="button" name={name} value="true" aria-disabled={!use(FormContext).ready}>
      {children}
    </button>
  );
}
