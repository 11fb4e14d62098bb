import { setFlagsFromString } from 'node:v8';
import { runCli } from './run-cli.js';

const CLEAR_LINE = '\r\x1B[K';

// Left alone, V8 lets the garbage of a long import grow to four times what is in use.
setFlagsFromString('--heap-growing-percent=150');

// A reader such as `head` may close the pipe early.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

process.exitCode = await runCli(process.argv.slice(2), {
  env: process.env,
  interruption,
  terminal: {
    out: (text) => process.stdout.write(`${text}\n`),
    error: (text) => process.stderr.write(`${text}\n`),
    status: process.stderr.isTTY ? (text) => process.stderr.write(CLEAR_LINE + text) : undefined,
  },
});

function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) {
    process.on(name, () => {
      // npm passes on a Ctrl-C that the terminal has sent here too, so only a later one ends it all.
      setTimeout(() => process.removeAllListeners(name), 500).unref();
      controller.abort();
    });
  }
  return controller.signal;
}
