export interface EditChange {
  readonly kind: 'insert' | 'update' | 'delete';
  /** The position of an order's line, or null for the record itself. */
  readonly line: number | null;
  readonly fields: Readonly<Record<string, { readonly from: unknown; readonly to: unknown }>>;
}

/** What one command did to a record. */
export interface Edit {
  readonly at: Date;
  readonly userId: string | null;
  readonly command: string | null;
  readonly changes: readonly EditChange[];
}

export interface EditPaging {
  readonly limit: number;
  readonly after?: string;
}

/** Newest first. */
export interface EditPage {
  readonly items: readonly Edit[];
  readonly next: string | null;
}

/** What the desk reads of an entry in Ambit's history. */
interface Entry {
  readonly id: string;
  readonly at: Date;
  readonly user?: string;
  readonly name?: string;
  readonly changes: readonly {
    readonly kind: EditChange['kind'];
    readonly type: string;
    readonly key?: unknown;
    readonly fields: Readonly<Record<string, { readonly from?: unknown; readonly to?: unknown }>>;
  }[];
}

/** A page of the entries that `read` gives for one record. */
export async function editPage(
  { limit, after }: EditPaging,
  read: (range: { limit: number; before?: string }) => Promise<readonly Entry[]>,
): Promise<EditPage> {
  const found = await read({ limit: limit + 1, before: after });
  const entries = found.slice(0, limit);
  return {
    items: entries.map(({ at, user = null, name = null, changes }) => ({
      at,
      // A delayed command runs as the user who caused it, but nobody chose to let an order expire.
      userId: name === 'ExpireOrder' ? null : user,
      command: name,
      changes: changes.map(toChange),
    })),
    next: found.length > limit ? (entries.at(-1)?.id ?? null) : null,
  };
}

function toChange({ kind, type, key, fields }: Entry['changes'][number]): EditChange {
  return {
    kind,
    line: type === 'OrderLine' ? (key as { position: number }).position : null,
    fields: Object.fromEntries(
      Object.entries(fields).map(([name, { from = null, to = null }]) => [name, { from, to }]),
    ),
  };
}
