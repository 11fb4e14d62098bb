import {
  execFile,
  spawnSync,
  type ExecFileException,
  type SpawnSyncOptionsWithStringEncoding,
} from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from '@tools/build';

const TIMEOUT_MS = 15 * 60_000;
const MAX_OUTPUT = 64 * 2 ** 20;

// What npm, Nx, tsx and Node would pass down from the command that started the check.
const INHERITED =
  /^(NX_(TASK|WORKSPACE|BASE|HEAD)|NODE_(OPTIONS|PATH)$|TSX_|INIT_CWD$|npm_(package|lifecycle|command))/;

/** A folder outside the checkout, whose commands can reach none of the checkout's programs. */
export class Folder {
  /** Programs in `bin` come before the machine's own. */
  constructor(
    readonly path: string,
    private readonly bin?: string,
  ) {
    mkdirSync(path, { recursive: true });
  }

  /** The environment of its commands. */
  get env(): NodeJS.ProcessEnv {
    const path = (process.env['PATH'] ?? '').split(delimiter).filter((at) => !at.startsWith(ROOT));
    return {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name))),
      PATH: [...(this.bin ? [this.bin] : []), ...path].join(delimiter),
      npm_config_loglevel: 'error',
      npm_config_audit: 'false',
      npm_config_fund: 'false',
    };
  }

  /** Gives the command's stdout, or throws with all that it printed. */
  run(program: string, args: readonly string[], env: NodeJS.ProcessEnv = {}): string {
    const { status, stdout, stderr, error } = spawnSync(program, args, this.options(env));
    if (status === 0) return stdout;
    throw failure(program, args, error?.message ?? stdout + stderr);
  }

  /** Like `run`, and lets this process go on meanwhile. */
  async runAsync(
    program: string,
    args: readonly string[],
    env: NodeJS.ProcessEnv = {},
  ): Promise<string> {
    try {
      return (await promisify(execFile)(program, args, this.options(env))).stdout;
    } catch (error) {
      const { message, stdout = '', stderr = '' } = error as ExecFileException;
      throw failure(program, args, stdout + stderr || message);
    }
  }

  read(file: string): string {
    return readFileSync(join(this.path, file), 'utf8');
  }

  /** Writes text as it is, and anything else as JSON. */
  write(file: string, content: string | object): void {
    const path = join(this.path, file);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content));
  }

  private options(env: NodeJS.ProcessEnv): SpawnSyncOptionsWithStringEncoding {
    return {
      cwd: this.path,
      env: { ...this.env, ...env },
      encoding: 'utf8',
      timeout: TIMEOUT_MS,
      maxBuffer: MAX_OUTPUT,
    };
  }
}

function failure(program: string, args: readonly string[], printed: string): Error {
  return new Error(`${program} ${args.join(' ')} failed:\n${printed}`);
}
