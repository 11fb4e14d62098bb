export interface EditChange {
  readonly kind: 'insert' | 'update' | 'delete';
  /** The position of the line, or null for the order itself. */
  readonly line: number | null;
  readonly fields: Readonly<Record<string, { readonly from: unknown; readonly to: unknown }>>;
}

/** What one command did to an order. */
export interface Edit {
  readonly at: Date;
  readonly userId: string | null;
  readonly command: string | null;
  readonly changes: readonly EditChange[];
}

export interface EditSearch {
  readonly orderId: string;
  readonly limit: number;
  readonly after?: string;
}

export interface EditPage {
  readonly items: readonly Edit[];
  readonly next: string | null;
}

/** The audit trail of orders. */
export abstract class OrderEdits {
  /** Newest first. */
  abstract list(search: EditSearch): Promise<EditPage>;
}
