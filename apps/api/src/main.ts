import { describeFailure } from '@desk/composition';
import { startServer } from './server/start-server.js';

function fail(error: unknown): void {
  console.error(describeFailure(error));
  process.exitCode = 1;
}

try {
  const server = await startServer(process.env);
  // Ctrl+C under npm arrives twice, from the terminal and from npm, so every signal is handled.
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.on(signal, () => void server.stop().catch(fail));
  console.log(`The order desk is listening on ${server.url}`);
  console.log('Open that address to see what to try. Press Ctrl+C to stop.');
} catch (error) {
  fail(error);
}
