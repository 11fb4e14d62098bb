import { summarize } from './test-summary.js';

const suite = (status, ...tests) => ({
  name: 'a.spec.ts',
  status,
  assertionResults: tests.map((status) => ({ status, fullName: `a ${status} test` })),
});

function outcome(suites, run = {}) {
  const { text, ok } = summarize(suites, { exitCode: 0, forbidSkips: false, ...run });
  return { ok, text, last: text.split('\n').at(-1) };
}

describe('the summary of a test run', () => {
  it('names a skipped test and still passes', () => {
    expect(outcome([suite('passed', 'passed', 'pending')])).toEqual({
      ok: true,
      text: expect.stringContaining('a pending test'),
      last: '1 passed, 0 failed',
    });
  });

  it.each([
    ['a failed test', [suite('failed', 'passed', 'failed')], { exitCode: 1 }, 1],
    ['a file that crashed', [suite('passed', 'passed'), suite('failed')], { exitCode: 1 }, 1],
    ['a crash of Jest', [], { exitCode: 134 }, 0],
    ['a forbidden skip', [suite('passed', 'pending')], { forbidSkips: true }, 0],
  ])('counts %s as one failure', (_, suites, run, passed) => {
    expect(outcome(suites, run)).toMatchObject({ ok: false, last: `${passed} passed, 1 failed` });
  });
});
