import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Folder } from '@tools/checks';
import { unprivilegedOwner } from '@tools/postgres/server';
import type { Environment, Service } from './compose.js';

const PATIENCE_MS = 180_000;

/** Stands in for a container: a service's command, in the image's folder, with only its own environment, and not as root. */
export class Container implements Disposable {
  private log = '';
  private readonly options: SpawnOptions;
  private readonly child: ChildProcess;
  private readonly closed: Promise<unknown>;

  /** `local` replaces the addresses and paths that only an engine would provide. */
  constructor(
    image: Folder,
    private readonly service: Service,
    local: Environment,
  ) {
    const [program = '', ...args] = service.command;
    const env = { PATH: image.env['PATH'], ...service.environment, HOST: '127.0.0.1', ...local };
    this.options = { cwd: image.path, env, ...unprivilegedOwner() };
    this.child = spawn(program, args, { ...this.options, timeout: 5 * PATIENCE_MS });
    this.closed = once(this.child, 'close');
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream?.on('data', (text) => (this.log += String(text)));
    }
  }

  /** Waits until its own health check passes. */
  healthy(): Promise<void> {
    return this.until(() => this.isHealthy(), 'is not healthy');
  }

  async isHealthy(): Promise<boolean> {
    const [program = '', ...args] = this.service.healthcheck;
    const probe = spawn(program, args, { ...this.options, stdio: 'ignore', timeout: PATIENCE_MS });
    const [code] = await once(probe, 'close');
    return code === 0;
  }

  /** Waits until it has printed a match, and gives that. */
  async printed(pattern: RegExp): Promise<string> {
    await this.until(() => pattern.test(this.log), `did not print ${pattern}`);
    return pattern.exec(this.log)?.[0] ?? '';
  }

  /** Waits until it exits with 0. */
  async completed(): Promise<void> {
    await this.closed;
    const { exitCode, signalCode } = this.child;
    if (exitCode !== 0) throw this.failure(`ended with ${exitCode ?? signalCode}`);
  }

  /** Stops it as an engine does. */
  async stop(): Promise<void> {
    this.child.kill('SIGTERM');
    await this.completed();
  }

  [Symbol.dispose](): void {
    this.child.kill('SIGKILL');
  }

  private async until(done: () => boolean | Promise<boolean>, otherwise: string): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    while (!(await done())) {
      if (this.child.exitCode !== null || Date.now() > deadline) throw this.failure(otherwise);
      await sleep(500);
    }
  }

  private failure(what: string): Error {
    return new Error(`${this.service.command.join(' ')} ${what}:\n${this.log}`);
  }
}
