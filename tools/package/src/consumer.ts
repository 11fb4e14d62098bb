import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { delimiter } from 'node:path';
import { ROOT } from '@tools/build';

const STEP_TIMEOUT_MS = 15 * 60_000;

/** A folder outside the checkout, whose commands can reach none of the checkout's programs. */
export class Consumer {
  constructor(readonly folder: string) {
    mkdirSync(folder, { recursive: true });
  }

  /** Gives the command's stdout, or throws with all that it printed. */
  run(program: string, args: readonly string[], env: NodeJS.ProcessEnv = {}): string {
    const PATH = (process.env['PATH'] ?? '')
      .split(delimiter)
      .filter((folder) => !folder.startsWith(ROOT))
      .join(delimiter);
    const { status, stdout, stderr, error } = spawnSync(program, args, {
      cwd: this.folder,
      env: {
        ...process.env,
        PATH,
        NODE_OPTIONS: '',
        NODE_PATH: '',
        npm_config_loglevel: 'error',
        ...env,
      },
      encoding: 'utf8',
      timeout: STEP_TIMEOUT_MS,
    });
    if (status === 0) return stdout;
    throw new Error(`${program} ${args.join(' ')} failed:\n${stdout}${stderr}`, { cause: error });
  }

  install(...packages: string[]): void {
    this.run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...packages]);
  }
}
