import { FileText, Upload, X } from 'lucide-react';
import type { ReactNode } from 'react';

const MAX_FILES = 500;
const MAX_MEGABYTES = 200;

/** Why the desk would refuse these files, known before they are sent. */
export function faultOfFiles(files: readonly File[]): string | undefined {
  if (files.length === 0) return 'Choose at least one file.';
  if (files.length > MAX_FILES)
    return `An upload has at most ${MAX_FILES} files. Put them in a zip file.`;
  if (files.reduce((sum, file) => sum + file.size, 0) <= MAX_MEGABYTES * 1e6) return undefined;
  return `An upload has at most ${MAX_MEGABYTES} MB. Zip the files, or import them from the command line.`;
}

interface Props {
  readonly files: readonly File[];
  readonly onChange: (files: readonly File[]) => void;
}

export function FileList({ files, onChange }: Props): ReactNode {
  // A file that is chosen again has been corrected, and takes the place of the old one.
  const add = (added: File[]): void =>
    onChange([...files.filter((old) => !added.some(({ name }) => name === old.name)), ...added]);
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
          {files.map((file, index) => (
            <li key={index}>
              <FileText />
              <span>{file.name}</span>
              <small>{sizeOf(file)}</small>
              <button
                type="button"
                className="icon-button"
                aria-label={`Remove ${file.name}`}
                onClick={() => onChange(files.toSpliced(index, 1))}
              >
                <X />
              </button>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}

function sizeOf({ size }: File): string {
  return size < 1e6 ? `${Math.ceil(size / 1e3)} kB` : `${(size / 1e6).toFixed(1)} MB`;
}
