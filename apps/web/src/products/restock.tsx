import type { ReactNode } from 'react';
import type { Product } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { useCommand } from '../api/use-command.js';
import { formatCount } from '../format/numbers.js';
import { useRole } from '../session/user.js';
import { FormDialog } from '../ui/dialog.js';
import { Field } from '../ui/fields.js';
import { useReceipt } from '../ui/receipts.js';

export function RestockButton(props: {
  product: Product;
  onClick: (product: Product) => void;
}): ReactNode {
  if (!useRole('clerk')) return null;
  return (
    <button
      type="button"
      className="button small"
      aria-label={`Restock ${props.product.name}`}
      onClick={() => props.onClick(props.product)}
    >
      Restock
    </button>
  );
}

export function RestockDialog({
  product,
  onClose,
}: {
  product: Product;
  onClose: () => void;
}): ReactNode {
  const showReceipt = useReceipt();
  const restock = useCommand<Product>(({ body, commit }) => {
    showReceipt(`${body.name}: ${formatCount(body.stock)} in stock`, commit);
    onClose();
  });
  return (
    <FormDialog
      title={`Restock ${product.name}`}
      action="Add to stock"
      sender={restock}
      onSubmit={({ quantity }) =>
        restock.send({
          route: path`/products/${product.id}/restock`,
          body: { quantity: Number(quantity) },
          what: `the restock of ${product.name}`,
        })
      }
      onClose={onClose}
    >
      <Field
        label="Units received"
        hint={`${formatCount(product.stock)} in stock now.`}
        name="quantity"
        type="number"
        min={1}
        required
      />
    </FormDialog>
  );
}
