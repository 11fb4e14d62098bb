import { Undo2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { path } from '../api/urls.js';
import { useCommand } from '../api/use-command.js';
import { useData } from '../api/use-data.js';
import { formatTime } from '../format/dates.js';
import { counted } from '../format/numbers.js';
import { Badge } from '../ui/badge.js';
import { FormDialog } from '../ui/dialog.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table, type Column } from '../ui/table.js';
import type { Kind } from './upload.js';

interface PastImport extends Record<Kind, number> {
  readonly id: string;
  readonly files: string;
  readonly status: 'imported' | 'undone' | 'unrecorded';
  readonly startedAt: string | null;
}

export function PastImports({ onUndone }: { onUndone: () => void }): ReactNode {
  const imports = useData<{ items: PastImport[] }>('/imports');
  const [chosen, setChosen] = useState<PastImport>();
  const action = (each: PastImport): ReactNode => {
    if (each.status === 'undone') return <Badge tone="plain">Undone</Badge>;
    if (each.status === 'unrecorded') return null;
    return (
      <button
        type="button"
        className="button small"
        aria-label={`Undo import ${each.id}`}
        onClick={() => setChosen(each)}
      >
        <Undo2 /> Undo
      </button>
    );
  };
  const columns: Column<PastImport>[] = [
    { title: 'Import', kind: 'short', cell: ({ id }) => id },
    {
      title: 'Files',
      cell: (each) => (
        <>
          {each.files}
          <small>{each.status === 'unrecorded' ? UNRECORDED : recordsOf(each)}</small>
        </>
      ),
    },
    {
      title: 'Started',
      kind: 'short',
      wideOnly: true,
      cell: ({ startedAt }) => startedAt && formatTime(startedAt),
    },
    { title: 'Actions', kind: 'actions', cell: action },
  ];
  return (
    <div className="past-imports">
      <Loaded query={imports}>
        {({ items }) =>
          items.length > 0 && (
            <Card title="Past imports">
              <Table label="Past imports" columns={columns} rows={items} keyOf={({ id }) => id} />
            </Card>
          )
        }
      </Loaded>
      {chosen && (
        <UndoDialog chosen={chosen} onUndone={onUndone} onClose={() => setChosen(undefined)} />
      )}
    </div>
  );
}

const UNRECORDED = 'The desk did not note what these added, so they cannot be undone.';

function UndoDialog(props: {
  chosen: PastImport;
  onUndone: () => void;
  onClose: () => void;
}): ReactNode {
  const { chosen, onUndone, onClose } = props;
  const undo = useCommand(() => {
    onUndone();
    onClose();
  });
  const command = {
    route: path`/imports/${chosen.id}/undo`,
    what: `the undoing of import ${chosen.id}`,
  };
  return (
    <FormDialog
      title={`Undo import ${chosen.id}`}
      action="Undo the import"
      danger
      sender={undo}
      onSubmit={() => undo.send(command)}
      onClose={onClose}
    >
      <p>
        This removes what {chosen.files} added: {recordsOf(chosen)}. If later work depends on any of
        it, nothing is removed.
      </p>
    </FormDialog>
  );
}

function recordsOf({ customers, products, orders }: PastImport): string {
  return `${counted(customers, 'customer')}, ${counted(products, 'product')} and ${counted(orders, 'order')}`;
}
