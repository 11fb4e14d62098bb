import type { Ambit } from 'ambit-uow';

export type RecordKind = 'customers' | 'products' | 'orders';

/** An import, with the numbers of the records that it added. */
export interface ImportView extends Readonly<Record<RecordKind, number>> {
  readonly id: string;
  readonly files: string;
  /** `unrecorded` stands for the imports made before the desk noted what each one adds. */
  readonly status: 'imported' | 'undone' | 'unrecorded';
  readonly startedAt: Date | null;
  readonly undoneAt: Date | null;
}

const MAX_LISTED = 100;

const count = (kind: RecordKind): string =>
  `(select coalesce(sum(cardinality(ids)), 0)::int from desk.imported_records
     where import_id = i.id and kind = '${kind}') as ${kind}`;

/** The latest imports, newest first, or only the one with this id. */
export function readImports(ambit: Ambit, id?: string): Promise<ImportView[]> {
  return ambit.current().sql<ImportView>(
    `select id::text, files, started_at as "startedAt", undone_at as "undoneAt",
            case when digest is null then 'unrecorded'
                 when undone_at is null then 'imported' else 'undone' end as status,
            ${count('customers')}, ${count('products')}, ${count('orders')}
       from desk.imports i
      where $1::text is null or i.id::text = $1
      order by i.id desc
      limit ${MAX_LISTED}`,
    [id ?? null],
  );
}
