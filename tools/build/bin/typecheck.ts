// Type-checks the source in the given folders. Tests need no types, and are left out.
import { sourceFiles, typeErrors } from '../src/index.js';

const folders = process.argv.slice(2);
const files = sourceFiles(folders, ['.ts', '.tsx', '.js']);
const errors = files.length > 0 ? typeErrors(files) : `No source in "${folders.join(', ')}".\n`;
process.stderr.write(errors);
process.exitCode = errors ? 1 : 0;
