import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const DATA = fileURLToPath(new URL('../../../../../shared/data', import.meta.url));

/** The absolute path of a file or folder in the public data sets beside the repository. */
export function sharedData(path = ''): string {
  return join(DATA, path);
}
