// This runs before any package is installed, so it cannot use a locking library.
import { linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 15 * 60_000;

/**
 * Runs `work` while no other process holds the lock file. A dead holder's lock is taken over.
 * @param {string} file
 * @param {() => Promise<void>} work
 * @returns {Promise<void>}
 */
export async function withLock(file, work) {
  mkdirSync(dirname(file), { recursive: true });
  const deadline = Date.now() + PATIENCE_MS;
  for (let waits = 0; !claim(file); waits++) {
    const held = `another command holds ${file}`;
    if (Date.now() > deadline) throw new Error(`Gave up: ${held}. If none runs, delete that file.`);
    if (waits === 10) console.error(`Waiting: ${held}.`);
    await sleep(100);
  }
  try {
    await work();
  } finally {
    rmSync(file, { force: true });
  }
}

/**
 * @param {string} file
 * @returns {boolean}
 */
function claim(file) {
  // Only one process may clear a dead lock, or a slower one would clear its successor's.
  if (isAbandoned(file) && claim(`${file}.takeover`)) {
    if (isAbandoned(file)) rmSync(file);
    rmSync(`${file}.takeover`);
  }
  // Linking makes the file appear with its content, and fails if it is there.
  const draft = `${file}.${process.pid}`;
  writeFileSync(draft, String(process.pid));
  try {
    linkSync(draft, file);
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
    return false;
  } finally {
    rmSync(draft);
  }
}

/**
 * @param {string} file
 * @returns {boolean}
 */
function isAbandoned(file) {
  try {
    const holder = Number(readFileSync(file, 'utf8'));
    process.kill(holder, 0);
    // A restarted container hands out the same ids again.
    return holder === process.pid;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

/**
 * @param {unknown} error
 * @returns {string | undefined}
 */
function codeOf(error) {
  return /** @type {NodeJS.ErrnoException} */ (error).code;
}
