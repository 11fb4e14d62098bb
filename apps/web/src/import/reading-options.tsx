import { useState, type ReactNode } from 'react';
import type { Params } from '../api/urls.js';
import { Field, Select, TextArea } from '../ui/fields.js';
import type { Values } from '../ui/form.js';

/** The label of each option, by the name that faults give it. */
export const OPTION_LABELS = {
  dates: 'Dates',
  decimal: 'Decimal mark',
  encoding: 'Encoding',
  overlap: 'Invoices that are in two files',
  shifted: 'Shifted cells',
  map: 'Column names',
  skip: 'Leave out',
};

export function optionsOf({ map, skip, ...others }: Values): Params {
  const lines = (text = ''): string[] => text.split('\n').map((line) => line.trim());
  return { ...others, map: lines(map), skip: lines(skip) };
}

export function ReadingOptions({ needed }: { needed: boolean }): ReactNode {
  const named = (name: keyof typeof OPTION_LABELS): { name: string; label: string } => ({
    name,
    label: OPTION_LABELS[name],
  });
  // It opens when a fault needs it, and stays open while the user acts on that.
  const [open, setOpen] = useState(false);
  return (
    <details open={open || needed} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>How to read the files</summary>
      <div className="fields">
        <Select {...named('dates')}>
          <option value="">Work it out</option>
          <option value="dmy">Day first, as in 31/12/2024</option>
          <option value="mdy">Month first, as in 12/31/2024</option>
          <option value="serial">Spreadsheet day numbers</option>
        </Select>
        <Select {...named('decimal')}>
          <option value="">Work it out</option>
          <option value="point">Point, as in 1,234.50</option>
          <option value="comma">Comma, as in 1.234,50</option>
        </Select>
        <Field {...named('encoding')} placeholder="Work it out" autoComplete="off" />
        <Select {...named('overlap')}>
          <option value="">Ask me</option>
          <option value="once">Count them once</option>
          <option value="add">Add them up</option>
        </Select>
        <Select {...named('shifted')}>
          <option value="">Ask me</option>
          <option value="accept">Import them as they stand</option>
        </Select>
        <TextArea
          {...named('map')}
          hint="One on each line, such as InvoiceNo=Bill number"
          rows={2}
        />
        <TextArea
          {...named('skip')}
          hint="One on each line, such as notes.csv or may.csv:311"
          rows={2}
        />
      </div>
    </details>
  );
}
