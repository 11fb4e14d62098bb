import { useMutation } from '@tanstack/react-query';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { isRefusal } from '../api/problem.js';
import { refreshData } from '../api/query-client.js';
import type { DeskFacts } from '../api/shapes.js';
import { useData } from '../api/use-data.js';
import { counted } from '../format/numbers.js';
import { capitalised } from '../format/words.js';
import { Form, OtherSubmit, Submit, type Values } from '../ui/form.js';
import { LeaveGuard } from '../ui/leave-guard.js';
import { ErrorNote, Note } from '../ui/note.js';
import { Card, Page } from '../ui/page.js';
import { faultOfFiles, FileList } from './file-list.js';
import { ImportReport, RESUME } from './import-report.js';
import { PastImports } from './past-imports.js';
import { optionsOf, ReadingOptions } from './reading-options.js';
import { upload, type Progress, type Upload } from './upload.js';

const START: Progress = { phase: 'uploading', rows: 0, fraction: 0 };

export function ImportPage(): ReactNode {
  const [files, setFiles] = useState<readonly File[]>([]);
  const [progress, setProgress] = useState(START);
  const [tried, setTried] = useState(false);
  const controller = useRef<AbortController>(undefined);
  const outcome = useRef<HTMLDivElement>(null);
  const desk = useData<DeskFacts>('/desk');
  const run = useMutation({
    mutationFn: (job: Upload) => upload(job, setProgress),
    onSettled: refreshData,
  });
  useEffect(() => () => controller.current?.abort(), []);
  useEffect(() => {
    if (run.status === 'idle') return;
    outcome.current?.focus({ preventScroll: true });
    outcome.current?.scrollIntoView({ block: 'nearest' });
  }, [run.status]);

  const fault = faultOfFiles(files);
  // A list of faults stays while the options that it asks for are filled in.
  const optionsChanged = (): void => {
    if (run.data?.outcome === 'checked') run.reset();
  };
  const filesChanged = (chosen: readonly File[]): void => {
    setFiles(chosen);
    run.reset();
  };
  const start = (values: Values): void => {
    setTried(true);
    if (fault) return;
    controller.current = new AbortController();
    setProgress(START);
    run.mutate({ files, options: optionsOf(values), signal: controller.current.signal });
  };

  return (
    <Page
      title="Import"
      lead="A file for each table, as Northwind has, or flat files with a row for each order line. Every row is checked before any is written."
    >
      <Form onSubmit={start} pending={run.isPending}>
        <fieldset className="card stack" disabled={run.isPending} onChange={optionsChanged}>
          <FileList files={files} onChange={filesChanged} />
          <ReadingOptions needed={run.data?.faults.some(({ option }) => option) ?? false} />
          {tried && fault && <Note tone="danger" title={fault} />}
          <footer className="buttons">
            {desk.data?.sample && (
              <small className="aside">
                The first import archives the sample, with any orders placed on it.
              </small>
            )}
            <OtherSubmit name="dryRun">Check only</OtherSubmit>
            <Submit>Import</Submit>
          </footer>
        </fieldset>
      </Form>
      <div className="stack import-outcome" ref={outcome} tabIndex={-1}>
        {run.isPending && (
          <ProgressCard progress={progress} onStop={() => controller.current?.abort()} />
        )}
        <ErrorNote error={run.error} title="The import did not finish">
          {!isRefusal(run.error) && <p>{RESUME}</p>}
        </ErrorNote>
        {run.data && <ImportReport report={run.data} />}
      </div>
      <PastImports onUndone={() => run.isPending || run.reset()} />
    </Page>
  );
}

function ProgressCard({ progress, onStop }: { progress: Progress; onStop: () => void }): ReactNode {
  const { phase, rows, fraction } = progress;
  const stop = (
    <button type="button" className="button small" onClick={onStop}>
      Stop
    </button>
  );
  return (
    <Card title={`${capitalised(phase)}…`} aside={stop}>
      <progress value={fraction} aria-label={capitalised(phase)} />
      <small className="muted">
        {Math.floor(fraction * 100)}%{rows > 0 && ` · ${counted(rows, 'row')}`}
      </small>
      <LeaveGuard loss="The import will stop. You can finish it later, from the same files." />
    </Card>
  );
}
