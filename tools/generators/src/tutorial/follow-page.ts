import assert from 'node:assert/strict';
import { step, type Folder } from '@tools/checks';

const BLOCK =
  /^(?:<!-- (?<action>file|edit): (?<path>\S+) -->\n\n)?```(?<language>\w*)\n(?<code>(?:.*\n)*?)```/gm;

/** Does what the blocks of a page tell its reader to do, in order. */
export async function followPage(folder: Folder, page: string): Promise<void> {
  const text = folder.read(page).replaceAll('\r\n', '\n');
  const blocks = [...text.matchAll(BLOCK)];
  assert.ok(blocks.length > 0, `${page} has no blocks.`);
  for (const { groups: { action, path = '', language, code = '' } = {} } of blocks) {
    if (action) {
      assert.ok(text.includes(`\`${path}\``), `${page} does not tell its reader of ${path}.`);
      assert.equal(folder.run('git', ['ls-files', path]), '', `${page} wires ${path} by hand.`);
      folder.write(path, action === 'file' ? code : patched(folder.read(path), code));
      continue;
    }
    assert.equal(language, 'sh', `A block in ${page} is neither a command, a file nor an edit.`);
    for (const command of code.trimEnd().split('\n')) {
      await step(command, () => folder.run('sh', ['-c', command]));
    }
  }
}

function patched(source: string, diff: string): string {
  const lines = diff.split('\n');
  const without = (mark: string): string =>
    lines
      .filter((line) => !line.startsWith(mark))
      .map((line) => line.slice(1))
      .join('\n');
  const parts = source.split(without('+'));
  assert.equal(parts.length, 2, `These lines must be in the file once:\n${without('+')}`);
  return parts.join(without('-'));
}
