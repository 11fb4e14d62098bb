import { Problem, type ProblemDetails } from '../api/problem.js';
import { apiUrl, type Params } from '../api/urls.js';
import { withNames } from './file-names.js';

export interface Progress {
  readonly phase: 'uploading' | 'checking' | 'writing';
  readonly rows: number;
  readonly fraction: number;
}

export interface Fault {
  readonly file: string;
  readonly line?: number;
  readonly column?: string;
  readonly message: string;
  /** The option that settles it. */
  readonly option?: 'dates' | 'decimal' | 'encoding' | 'overlap' | 'shifted' | 'map' | 'skip';
}

export type Kind = 'customers' | 'products' | 'orders';

export interface Report {
  readonly outcome: 'imported' | 'checked' | 'refused' | 'incomplete' | 'stopped';
  readonly found: Record<Kind | 'lines', number> & { revenue: string };
  readonly dates?: { readonly first: string; readonly last: string };
  readonly written: Record<Kind, Record<'added' | 'unchanged' | 'refused', number>>;
  readonly faults: readonly Fault[];
  readonly faultCount: number;
  readonly notes: readonly string[];
  readonly failure?: string;
}

export interface Upload {
  readonly files: readonly File[];
  readonly options: Params;
  readonly signal: AbortSignal;
}

type Step =
  | ({ type: 'progress' } & Progress)
  | ({ type: 'result' } & Report)
  | { type: 'error'; problem: ProblemDetails };

const STOPPED = 'You stopped it.';

/** Sends files to be imported. It uses XMLHttpRequest, since `fetch` tells nothing of an upload. */
export async function upload(
  { files, options, signal }: Upload,
  onProgress: (progress: Progress) => void,
): Promise<Report> {
  await Promise.all(files.map(checkReadable));
  if (signal.aborted) throw new Error(STOPPED);
  const body = new FormData();
  for (const [name, file] of withNames(files)) body.append('file', file, name);
  const request = new XMLHttpRequest();

  return new Promise((resolve, reject) => {
    request.upload.onprogress = ({ loaded, total }) =>
      onProgress({ phase: 'uploading', rows: 0, fraction: loaded / total });
    request.onprogress = () => {
      const step = lastStep(request);
      if (step?.type === 'progress') onProgress(step);
    };
    request.onloadend = () => {
      const step = lastStep(request);
      if (step?.type === 'result') resolve(step);
      else if (step?.type === 'error') reject(new Problem(step.problem));
      else if (signal.aborted) reject(new Error(STOPPED));
      else if (request.status < 400) reject(Problem.unreachable());
      else reject(Problem.read(request.status, request.responseText));
    };
    signal.addEventListener('abort', () => request.abort());
    request.open('POST', apiUrl('/imports', { ...options, wording: 'form' }));
    request.send(body);
  });
}

// A browser will not send a file that was saved after it was chosen, and blames the network.
async function checkReadable(file: File): Promise<void> {
  try {
    await file.slice(0, 1).arrayBuffer();
  } catch {
    const detail = `${file.name} has changed since it was chosen, or is a folder. Choose the files again.`;
    throw new Problem({ status: 400, code: 'UNREADABLE_FILE', detail });
  }
}

function lastStep(request: XMLHttpRequest): Step | undefined {
  if (!request.getResponseHeader('Content-Type')?.includes('ndjson')) return undefined;
  const text = request.responseText;
  const end = text.lastIndexOf('\n');
  if (end <= 0) return undefined;
  return JSON.parse(text.slice(text.lastIndexOf('\n', end - 1) + 1, end)) as Step;
}
