// Runs one server in a scratch folder. The end of stdin is the order to stop, so the server and
// the folder go even when the process that asked for them is killed.
import { spawn } from 'node:child_process';
import { rmSync } from 'node:fs';

const { directory, owner, commands, stopSignal } = JSON.parse(process.argv[2] ?? '');

/** @type {import('node:child_process').ChildProcess | undefined} */
let child;
let stopping = false;

function stop() {
  stopping = true;
  child?.kill(stopSignal);
}

process.stdin.on('close', stop).resume();
process.on('SIGTERM', stop).on('SIGINT', stop);
// Once the parent is gone, so is the reader of stderr.
process.stderr.on('error', () => undefined);

for (const [program, ...args] of commands) {
  const running = spawn(program, args, {
    ...owner,
    cwd: directory,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  child = running;
  running.stderr.on('data', (text) => process.stderr.write(text));
  running.on('error', (error) => process.stderr.write(`${error.message}\n`));
  const code = await new Promise((resolve) => running.on('close', resolve));
  if (code !== 0 || stopping) break;
}

rmSync(directory, { recursive: true, force: true, maxRetries: 5 });
process.stdin.destroy();
