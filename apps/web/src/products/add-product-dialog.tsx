import type { ReactNode } from 'react';
import type { Product } from '../api/shapes.js';
import { useCommand } from '../api/use-command.js';
import { FormDialog } from '../ui/dialog.js';
import { Field, NOT_BLANK } from '../ui/fields.js';
import type { Values } from '../ui/form.js';
import { useReceipt } from '../ui/receipts.js';
import { PRICE_INPUT, priceOf } from './product-fields.js';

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
      body: { id: id?.trim(), name, unitPrice: priceOf(unitPrice ?? ''), ...counts },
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
        <Field label="Price" name="unitPrice" autoComplete="off" {...PRICE_INPUT} />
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
