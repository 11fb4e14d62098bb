import { UndoImport, type ImportView } from '@desk/composition';
import type { Host } from '../host.js';
import { withDesk } from '../with-desk.js';

export async function runUndo(importId: string, { env, terminal }: Host): Promise<void> {
  const undone = await withDesk(env, ({ commands }) => commands.execute(new UndoImport(importId)));
  terminal.out(`Import ${undone.id} is undone. It had added ${recordsOf(undone)}.`);
}

/** A line for each import. */
export function describeImports(imports: readonly ImportView[]): string {
  const lines = imports.map((each) => {
    const { id, status, startedAt, files } = each;
    if (status === 'unrecorded') return `${id}  ${files}, which cannot be undone`;
    const time = `${startedAt?.toISOString().slice(0, 16)}Z`;
    return `${id}  ${time}  ${status}  ${recordsOf(each)}  ${files}`;
  });
  return lines.join('\n') || 'Nothing has been imported.';
}

function recordsOf({ customers, products, orders }: ImportView): string {
  return `${customers} customers, ${products} products, ${orders} orders`;
}
