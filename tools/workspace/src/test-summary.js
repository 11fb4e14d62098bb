import { relative } from 'node:path';
import { ROOT } from './root.js';

/**
 * @typedef {object} Suite One file in Jest's JSON report.
 * @property {string} name
 * @property {string} status
 * @property {{ fullName: string, status: string }[]} assertionResults
 */

/**
 * The closing lines of a test run. A crash, of a file or of Jest itself, counts as a failure.
 * @param {readonly Suite[]} suites
 * @param {{ exitCode: number, forbidSkips: boolean }} run
 * @returns {{ text: string, ok: boolean }}
 */
export function summarize(suites, { exitCode, forbidSkips }) {
  let passed = 0;
  const failed = [];
  const skipped = [];
  for (const suite of suites) {
    const file = relative(ROOT, suite.name);
    const failedBefore = failed.length;
    for (const { fullName, status } of suite.assertionResults) {
      if (status === 'passed') passed++;
      else if (status === 'failed') failed.push(`${file}: ${fullName}`);
      else skipped.push(`${file}: ${fullName}`);
    }
    if (suite.status === 'failed' && failed.length === failedBefore) {
      failed.push(`${file}: failed outside its tests`);
    }
  }
  if (exitCode !== 0 && failed.length === 0) failed.push(`Jest ended with exit code ${exitCode}`);
  if (forbidSkips) failed.push(...skipped.splice(0).map((name) => `${name} (skipped)`));

  const lines = [
    ...section('Skipped, for want of a PostgreSQL server, PgBouncer or the data sets', skipped),
    ...section('Failed', failed),
    `${passed} passed, ${failed.length} failed`,
  ];
  return { text: lines.join('\n'), ok: failed.length === 0 };
}

/**
 * @param {string} title
 * @param {readonly string[]} names
 * @returns {string[]}
 */
function section(title, names) {
  if (names.length === 0) return [];
  return [`${title} (${names.length}):`, ...names.map((name) => `  ${name}`), ''];
}
