import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { createHome } from './desk.js';

const MAIN = fileURLToPath(new URL('../src/main.ts', import.meta.url));
const { TSX_TSCONFIG_PATH } = process.env;

function start(env) {
  const child = spawn(process.execPath, ['--import=tsx', MAIN], {
    env: { ...env, TSX_TSCONFIG_PATH },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (output.stdout += text));
  child.stderr.on('data', (text) => (output.stderr += text));
  const exited = once(child, 'close').then(([code]) => code);
  return { child, output, exited, started: Promise.race([once(child.stdout, 'data'), exited]) };
}

describe('the server as a process, on the embedded database', () => {
  it('prints its link, keeps a second process out, logs JSON, and stops on a signal', async () => {
    const home = await createHome({ DATABASE_URL: '', LOG_LEVEL: 'info' });
    const first = start(home.env);
    try {
      await first.started;
      const [, url, token] = /(http\S+)\/setup#(\S+)/.exec(
        first.output.stdout + first.output.stderr,
      );

      const second = start(home.env);
      expect(await second.exited).toBe(1);
      expect(second.output.stderr).toContain('Stop the other desk process first');
      expect(second.output.stderr).not.toMatch(/^\s+at /m);

      const response = await fetch(`${url}/v1/setup`, {
        method: 'POST',
        headers: { 'Content-Type': 'application/json' },
        body: JSON.stringify({
          token,
          email: 'a@example.com',
          name: 'A',
          password: 'a long password',
        }),
      });
      const session = await response.json();
      await fetch(`${url}/v1/customers?q=Private`, {
        headers: { Authorization: `Bearer ${session.token}` },
      });

      first.child.kill('SIGTERM');
      expect(await first.exited).toBe(0);
      const log = first.output.stderr;
      expect(
        log
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line)),
      ).toMatchObject([
        {
          req: { id: response.headers.get('X-Request-Id'), path: '/v1/setup' },
          res: { status: 201 },
        },
        { level: 'info', req: { method: 'GET', path: '/v1/customers' }, userId: session.user.id },
      ]);
      for (const secret of [token, session.token, 'a long password', 'Private'])
        expect(log).not.toContain(secret);
    } finally {
      first.child.kill('SIGKILL');
      await first.exited;
      await home.remove();
    }
  }, 180_000);
});
