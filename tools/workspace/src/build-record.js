import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const RECORD = 'build.json';

/**
 * What a build was made from and what it made, as the text of its record.
 * @param {string} root
 * @param {readonly string[]} files Relative to `root`.
 * @returns {string}
 */
export function describeBuild(root, files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(`${file}\0`).update(readFileSync(join(root, file)));
  return JSON.stringify({ hash: hash.digest('hex'), files }, null, 2);
}

/**
 * Whether a project's bundle exists and none of its inputs has changed since.
 * @param {string} root
 * @param {string} project
 * @returns {boolean}
 */
export function isFresh(root, project) {
  try {
    const record = readFileSync(join(root, 'dist', project, RECORD), 'utf8');
    return record === describeBuild(root, JSON.parse(record).files);
  } catch {
    return false;
  }
}
