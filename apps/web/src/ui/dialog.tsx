import { useId, useLayoutEffect, useRef, type ReactNode } from 'react';
import type { Sender } from '../api/use-command.js';
import { Form, Submit, type Values } from './form.js';
import { ErrorNote } from './note.js';

interface DialogProps {
  readonly title: string;
  /** Without it, the dialog cannot be closed. */
  readonly onClose?: () => void;
  readonly children: ReactNode;
}

/** A modal dialog, open for as long as it is rendered. */
export function Dialog({ title, onClose, children }: DialogProps): ReactNode {
  const id = useId();
  const ref = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    // The browser gives the focus back only if it is closed before it is removed.
    return () => dialog?.close();
  }, []);
  return (
    <dialog
      ref={ref}
      aria-labelledby={id}
      closedby={onClose ? undefined : 'none'}
      onClose={({ currentTarget: dialog }) => {
        if (dialog.open || !dialog.isConnected) return;
        if (onClose) onClose();
        else dialog.showModal();
      }}
    >
      <div className="stack">
        <h2 id={id}>{title}</h2>
        {children}
      </div>
    </dialog>
  );
}

interface FormDialogProps extends Required<DialogProps> {
  readonly action: string;
  readonly danger?: boolean;
  readonly sender: Pick<Sender, 'pending' | 'error'>;
  /** Without it, the form can only be closed. */
  readonly onSubmit: ((values: Values) => void) | undefined;
}

export function FormDialog(props: FormDialogProps): ReactNode {
  const { title, action, danger, sender, onSubmit, onClose, children } = props;
  return (
    <Dialog title={title} onClose={sender.pending ? undefined : onClose}>
      <Form onSubmit={(values) => onSubmit?.(values)} pending={sender.pending} openedByPress>
        {children}
        <ErrorNote error={sender.error} />
        <footer className="buttons">
          <button type="button" className="button" onClick={onClose}>
            Close
          </button>
          {onSubmit && <Submit danger={danger}>{action}</Submit>}
        </footer>
      </Form>
    </Dialog>
  );
}
