// Bundles an entry file and all of its packages into a folder, with no externals and no plugins.
import assert from 'node:assert/strict';
import { promisify } from 'node:util';
import webpack from 'webpack';

const [entry, path] = process.argv.slice(2);
const stats = await promisify(webpack)({
  entry,
  target: 'node',
  mode: 'production',
  // TypeORM and Ambit name tables and messages after classes.
  optimization: { minimize: false },
  output: { path, filename: 'main.cjs', chunkFilename: '[id].cjs' },
});
assert.ok(!stats.hasErrors(), stats.toString('errors-only'));
