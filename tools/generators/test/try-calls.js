// Makes each call on a copy of the workspace in memory. Prints its error, or the files that it wrote.
import { workspaceRoot } from '@nx/devkit';
import { FsTree } from 'nx/src/generators/tree';

const outcomes = [];
for (const calls of JSON.parse(process.argv[2])) {
  const tree = new FsTree(workspaceRoot, false);
  try {
    for (const [name, options] of calls) {
      const { default: generate } = await import(`../src/${name}/generator.js`);
      await generate(tree, { kind: 'create', role: 'clerk', ...options });
    }
    outcomes.push(
      Object.fromEntries(tree.listChanges().map(({ path, content }) => [path, String(content)])),
    );
  } catch (error) {
    outcomes.push(error.message);
  }
}
console.log(JSON.stringify(outcomes));
