import { runService } from '@desk/composition';
import { startWorker } from './start-worker.js';

await runService(() => startWorker(process.env));
