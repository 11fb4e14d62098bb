import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { itWithLocalServer } from '@tools/postgres';
import { parseArguments } from './arguments.js';
import type { Report } from './drill.js';

const BIN = fileURLToPath(new URL('../bin/drill.ts', import.meta.url));

const broken = ({ findings }: Report) =>
  Object.keys(findings).filter((name) => findings[name].length);

describe('the fault drill', () => {
  itWithLocalServer(
    'passes, and fails without the version check or without the inbox',
    async () => {
      const args = ['--import=tsx', BIN, '--orders=160', '--seed=1', '--prove', '--json'];
      const { error, stdout } = await new Promise<any>((resolve) =>
        execFile(process.execPath, args, (error, stdout) => resolve({ error, stdout })),
      );
      if (!stdout) throw error;
      const [whole, unchecked, forgetful]: Report[] = JSON.parse(stdout);

      expect(Object.values(whole.findings).flat()).toEqual([]);
      expect(whole.acknowledged).toBeGreaterThan(100);
      expect(whole.repeats).toBeGreaterThan(0);
      expect(broken(unchecked)).toEqual(['stock balances']);
      expect(broken(forgetful)).toEqual(['the read model equals a recomputation']);
      expect(error).toBeNull();
    },
    900_000,
  );

  it.each(['--orders=50001', '--orders=1e3', '--without=locks', '--url=elsewhere'])(
    'refuses %s',
    (arg) => {
      expect(() => parseArguments([arg])).toThrow(arg.split('=')[0]);
    },
  );
});
