import type { ReactNode } from 'react';
import type { Product } from '../api/shapes.js';
import { useCommand } from '../api/use-command.js';
import { FormDialog } from '../ui/dialog.js';
import { Field, NOT_BLANK } from '../ui/fields.js';
import type { Values } from '../ui/form.js';
import { useReceipt } from '../ui/receipts.js';

export function AddProductDialog({ onClose }: { onClose: () => void }): ReactNode {
  const showReceipt = useReceipt();
  const add = useCommand<Product>(({ body, commit }) => {
    showReceipt(`${body.name} added`, commit);
    onClose();
  });
  const submit = ({ id, name, unitPrice, stock, reorderLevel }: Values): void => {
    const counts = { stock: Number(stock), reorderLevel: Number(reorderLevel) };
    add.send({
      route: '/products',
      body: { id, name, unitPrice: unitPrice?.replace(',', '.'), ...counts },
      what: `the new product ${name}`,
    });
  };
  return (
    <FormDialog
      title="New product"
      action="Add product"
      sender={add}
      onSubmit={submit}
      onClose={onClose}
    >
      <Field label="Name" name="name" pattern={NOT_BLANK} autoComplete="off" required />
      <div className="fields">
        <Field label="Code" name="id" pattern={NOT_BLANK} autoComplete="off" required />
        {/* A comma before three digits may as well group thousands, so it is refused. */}
        <Field
          label="Price"
          name="unitPrice"
          inputMode="decimal"
          pattern="\d+(\.\d+|,\d{1,2})?"
          title="An amount such as 12.50"
          autoComplete="off"
          required
        />
        <Field label="In stock" name="stock" type="number" min={0} defaultValue={0} required />
        <Field
          label="Reorder at"
          name="reorderLevel"
          type="number"
          min={0}
          defaultValue={0}
          required
        />
      </div>
    </FormDialog>
  );
}
