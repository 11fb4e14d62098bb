import { FileText, Upload, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Note } from '../ui/note.js';
import { withNames } from './file-names.js';

const MAX_FILES = 500;
const MAX_MEGABYTES = 200;

/** Why the desk would refuse these files, known before they are sent. */
export function faultOfFiles(files: readonly File[]): string | undefined {
  if (files.length === 0) return 'Choose at least one file.';
  if (files.length > MAX_FILES)
    return `An upload has at most ${MAX_FILES} files. Put them in a zip file.`;
  if (files.reduce((sum, file) => sum + file.size, 0) <= MAX_MEGABYTES * 1e6) return undefined;
  return `An upload has at most ${MAX_MEGABYTES} MB. Zip the files, or import them in parts.`;
}

interface Props {
  readonly files: readonly File[];
  readonly onChange: (files: readonly File[]) => void;
}

export function FileList({ files, onChange }: Props): ReactNode {
  const [replaced, setReplaced] = useState<readonly File[]>([]);
  const change = (chosen: readonly File[], gone: readonly File[] = []): void => {
    setReplaced(gone);
    onChange(chosen);
  };
  // A file that is chosen again has most often been corrected, but it may be from another folder.
  const add = (added: File[]): void => {
    if (added.length === 0) return;
    const gone = files.filter((old) => added.some(({ name }) => name === old.name));
    change([...files.filter((old) => !gone.includes(old)), ...added], gone);
  };
  return (
    <div className="stack">
      <label className="drop">
        <Upload />
        <strong>Choose files, or drop them here</strong>
        <small>CSV, Excel, zip or tar.gz, up to {MAX_MEGABYTES} MB in all</small>
        <input
          type="file"
          multiple
          title=""
          onChange={({ target }) => {
            add([...(target.files ?? [])]);
            target.value = '';
          }}
        />
      </label>
      {files.length > 0 && (
        <ul className="files" aria-label="Chosen files">
          {withNames(files).map(([name, file], index) => (
            <li key={index}>
              <FileText />
              <span>{name}</span>
              <small>{sizeOf(file)}</small>
              <button
                type="button"
                className="icon-button"
                aria-label={`Remove ${name}`}
                onClick={() => change(files.toSpliced(index, 1))}
              >
                <X />
              </button>
            </li>
          ))}
        </ul>
      )}
      {replaced.length > 0 && (
        <Note tone="warning" title="A file of the same name was replaced">
          <p>
            The new {replaced.map(({ name }) => name).join(', ')} took the place of the one chosen
            before.
          </p>
          <button
            type="button"
            className="button small"
            onClick={() => change([...replaced, ...files])}
          >
            Keep both
          </button>
        </Note>
      )}
    </div>
  );
}

function sizeOf({ size }: File): string {
  return size < 1e6 ? `${Math.ceil(size / 1e3)} kB` : `${(size / 1e6).toFixed(1)} MB`;
}
