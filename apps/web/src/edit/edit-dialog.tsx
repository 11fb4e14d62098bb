import { useState, type ReactNode } from 'react';
import type { Versioned } from '../api/shapes.js';
import { useEdit } from '../api/use-edit.js';
import { FormDialog } from '../ui/dialog.js';
import { Field, Select } from '../ui/fields.js';
import { useReceipt } from '../ui/receipts.js';
import { TheirChanges } from '../ui/their-changes.js';
import {
  edited,
  fieldDifferences,
  patchOf,
  textIn,
  type EditField,
  type Typed,
} from './edit-fields.js';

// More fields in one column would push the buttons off a laptop's screen.
const ONE_COLUMN = 5;

interface Props<Item> {
  /** Such as `user`. */
  readonly noun: string;
  /** By default, `Edit` and the record's name. */
  readonly title?: string;
  readonly record: Item;
  /** Takes a `PATCH` with `If-Match`, and answers with the record. */
  readonly route: string;
  readonly fields: readonly EditField[];
  readonly onSaved?: (record: Item) => void;
  readonly onClose: () => void;
  readonly children?: ReactNode;
}

/** Edits a record. It sends only the fields that the user changed, with the version that they saw. */
export function EditDialog<Item extends Versioned & { name: string }>(
  props: Props<Item>,
): ReactNode {
  const { noun, record, route, fields, onSaved, onClose, children } = props;
  const [typed, setTyped] = useState<Typed>({});
  const showReceipt = useReceipt();
  const editor = useEdit(record, {
    differences: (seen, current) =>
      fieldDifferences(fields, edited(fields, seen, typed), seen, current),
    onStale: (seen) => setTyped(edited(fields, seen, typed)),
    onDone: ({ body, commit }) => {
      onSaved?.(body);
      showReceipt(`${body.name} saved`, commit);
      onClose();
    },
  });
  const submit = (): void => {
    const body = patchOf(fields, edited(fields, editor.base, typed));
    if (Object.keys(body).length > 0) {
      return editor.send({ method: 'PATCH', route, body, what: `the change to ${record.name}` });
    }
    showReceipt('There was nothing to save');
    onClose();
  };

  const control = (field: EditField): ReactNode => {
    const { options, parse: _parse, ...input } = field;
    const { name, label, hint, disabled, required } = field;
    const bound = {
      value: typed[name] ?? textIn(editor.base, field),
      onChange: ({ target }: { target: { value: string } }) =>
        setTyped({ ...typed, [name]: target.value }),
    };
    if (!options) return <Field key={name} autoComplete="off" {...input} {...bound} />;
    return (
      <Select key={name} {...{ name, label, hint, disabled, required }} {...bound}>
        {/* A browser would show the first option for a value that the list lacks. */}
        {!options.some(([value]) => value === bound.value) && (
          <option value={bound.value}>{bound.value}</option>
        )}
        {options.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </Select>
    );
  };
  return (
    <FormDialog
      title={props.title ?? `Edit ${record.name}`}
      action="Save"
      sender={editor}
      onSubmit={submit}
      onClose={onClose}
    >
      <div className={fields.length > ONE_COLUMN ? 'fields' : 'stack'}>{fields.map(control)}</div>
      {children}
      {editor.theirChanges && (
        <TheirChanges noun={noun} changes={editor.theirChanges}>
          <p>
            Nothing was saved yet. The form now has their changes and yours: check it, then save
            again.
          </p>
        </TheirChanges>
      )}
    </FormDialog>
  );
}
