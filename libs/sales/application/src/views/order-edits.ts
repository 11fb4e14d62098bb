import type { EditPage, EditPaging } from '@desk/contracts';

export type { EditChange, EditPage } from '@desk/contracts';

export interface EditSearch extends EditPaging {
  readonly orderId: string;
}

/** The audit trail of orders. */
export abstract class OrderEdits {
  abstract list(search: EditSearch): Promise<EditPage>;
}
