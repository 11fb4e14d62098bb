// Type-checks the source in the given folders. Tests need no types, and are left out.
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT, typeErrors } from '../src/index.js';

const NOT_SOURCE = ['**/*.spec.ts', '**/test', '**/node_modules', '**/consumer'];

const folders = process.argv.slice(2);
const files = folders.flatMap((folder) =>
  ts.sys.readDirectory(join(ROOT, folder), ['.ts', '.js'], NOT_SOURCE),
);
const errors = files.length > 0 ? typeErrors(files) : `No source in "${folders.join(', ')}".\n`;
process.stderr.write(errors);
process.exitCode = errors ? 1 : 0;
