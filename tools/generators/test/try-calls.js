// Makes each list of calls on a copy of the workspace in memory. Prints its error, or the files that
// it changed. With --write, it changes them on disk. A call named `edit` replaces text in a file.
import { readFileSync } from 'node:fs';
import { workspaceRoot } from '@nx/devkit';
import { flushChanges, FsTree } from 'nx/src/generators/tree';

const print = console.log;
console.log = console.error;

const outcomes = [];
for (const calls of JSON.parse(process.argv[2])) {
  const tree = new FsTree(workspaceRoot, false);
  try {
    for (const [name, options] of calls) {
      if (name === 'edit') {
        tree.write(options.path, tree.read(options.path, 'utf8').replace(options.from, options.to));
        continue;
      }
      const { default: generate } = await import(`../src/${name}/generator.js`);
      await generate(tree, { ...defaultsOf(name), ...options });
    }
    const changes = tree.listChanges();
    if (process.argv.includes('--write')) flushChanges(workspaceRoot, changes);
    outcomes.push(Object.fromEntries(changes.map(({ path, content }) => [path, String(content)])));
  } catch (error) {
    outcomes.push(error.message);
  }
}
print(JSON.stringify(outcomes));

function defaultsOf(name) {
  const { properties } = JSON.parse(
    readFileSync(new URL(`../src/${name}/schema.json`, import.meta.url)),
  );
  return Object.fromEntries(
    Object.entries(properties).map(([key, option]) => [key, option.default]),
  );
}
