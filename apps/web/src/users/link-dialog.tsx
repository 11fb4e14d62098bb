import { useState, type ReactNode } from 'react';
import type { User } from '../api/shapes.js';
import { Dialog } from '../ui/dialog.js';
import { Field } from '../ui/fields.js';

export interface IssuedLink {
  readonly user: User;
  readonly link: string;
}

export function LinkDialog({
  user,
  link,
  onClose,
}: IssuedLink & { onClose: () => void }): ReactNode {
  const [outcome, setOutcome] = useState('');
  const url = new URL(link, location.origin).href;
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(url);
      setOutcome('Copied.');
    } catch {
      // Browsers keep the clipboard from pages on plain HTTP.
      setOutcome('Select the link to copy it.');
    }
  };
  return (
    <Dialog title={`Pass this link to ${user.name}`} onClose={onClose}>
      <Field
        label="One-time link"
        hint="It lets them choose a password. It works once, within 24 hours, replaces any earlier link, and is not shown again."
        value={url}
        readOnly
        onFocus={(event) => event.target.select()}
      />
      <footer className="buttons">
        <span className="aside" role="status">
          {outcome}
        </span>
        <button type="button" className="button" onClick={onClose}>
          Close
        </button>
        <button type="button" className="button primary" onClick={() => void copy()}>
          Copy
        </button>
      </footer>
    </Dialog>
  );
}
