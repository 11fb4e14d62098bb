import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';

// The end of stdin means that the drill is gone, even if it was killed.
const LEASH = 'data:text/javascript,process.stdin.on("close",()=>process.exit(1)).resume()';
const READY = /listening on \S+\n|The worker is running/;
const LOG_TAIL = 4_000;

/** An API or a worker that the drill started, and may kill and start again. */
export class DeskProcess {
  /** The last words of each run that ended without being killed. */
  readonly deaths: string[] = [];
  /** What it printed when it last became ready. */
  greeting = '';
  private child: ChildProcess | undefined;

  constructor(
    private readonly main: string,
    private readonly env: NodeJS.ProcessEnv,
    private readonly signal: AbortSignal,
  ) {}

  /** An API has a new port after each start. */
  get url(): string | undefined {
    return this.child && /listening on (\S+)/.exec(this.greeting)?.[1];
  }

  async start(): Promise<void> {
    this.signal.throwIfAborted();
    const child = spawn(process.execPath, ['--import', LEASH, this.main], { env: this.env });
    this.child = child;
    this.greeting = '';
    let output = '';
    const hear = (bytes: Buffer): void => {
      output = (output + bytes.toString()).slice(-LOG_TAIL);
      if (this.greeting || !READY.test(output)) return;
      this.greeting = output;
      child.emit('ready');
    };
    child.stdout.on('data', hear);
    child.stderr.on('data', hear);
    child.on('close', () => {
      if (this.child !== child) return;
      this.child = undefined;
      this.deaths.push(output);
      if (!this.greeting) child.emit('error', new Error(`${this.main} did not start:\n${output}`));
    });
    child.on('error', () => undefined);
    await once(child, 'ready', { signal: this.signal });
  }

  async kill(): Promise<void> {
    const { child } = this;
    this.child = undefined;
    if (child?.kill('SIGKILL')) await once(child, 'close');
  }
}
