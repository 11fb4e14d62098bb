import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { basename, join } from 'node:path';
import { bundle, ROOT } from '@tools/build';
import { installPeers, PEERS } from './peers.js';

const BENCH = join(ROOT, 'tools/bench');
const FLAGS = ['--expose-gc', '--max-old-space-size=4096'];
const OUTPUT = join(ROOT, 'dist/tools/bench');
const bundles = new Map<string, Promise<unknown>>();

type Remote<Api> = {
  [Name in keyof Api]: Api[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

/** A process that runs one of the benchmark's files, bundled as an app is. It takes one call at a time. */
export class Child<Api> {
  private constructor(private readonly process: ChildProcess) {}

  /**
   * @param file A file that calls `serve`, relative to the benchmark's folder.
   * @param staysWarm Keeps V8 from undoing the warm-up of a process that waits for its turn.
   */
  static async start<Api>(file: string, staysWarm = true): Promise<Child<Api>> {
    const source = join(BENCH, `${file}.ts`);
    // A bundle finds its packages from where it lies.
    const output = source.startsWith(PEERS) ? join(await installPeers(), 'dist') : OUTPUT;
    if (!bundles.has(file)) bundles.set(file, bundle(source, output));
    await bundles.get(file);
    const child = new Child<Api>(
      fork(join(output, `${basename(file)}.js`), {
        execArgv: staysWarm ? [...FLAGS, '--no-memory-reducer'] : FLAGS,
        stdio: ['ignore', 2, 2, 'ipc'],
      }),
    );
    await child.reply();
    return child;
  }

  readonly api = new Proxy({} as Remote<Api>, {
    get:
      (_, name) =>
      (...args: unknown[]) => {
        this.process.send({ name, args });
        return this.reply();
      },
  });

  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.process.connected) return;
    const exited = once(this.process, 'exit');
    this.process.disconnect();
    await exited;
  }

  private reply(): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const died = (code: number): void =>
        reject(new Error(`A benchmark process ended with ${code}.`));
      this.process.once('exit', died).once('message', ({ result }: { result: unknown }) => {
        this.process.off('exit', died);
        resolve(result);
      });
    });
  }
}
