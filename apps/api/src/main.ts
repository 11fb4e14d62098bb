import { fileURLToPath } from 'node:url';
import { runService } from '@desk/composition';
import { startServer } from './server/start-server.js';

// This file runs as dist/apps/api/main.js.
const webApp = fileURLToPath(new URL('../web', import.meta.url));

await runService(() => startServer(process.env, webApp));
