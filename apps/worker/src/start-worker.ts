import {
  drain,
  host,
  listen,
  openDesk,
  readEnvironment,
  SettingError,
  wholeNumber,
  type Service,
} from '@desk/composition';
import { createProbes } from './probes.js';

const GREETING = 'The worker is running.';

/** Delivers durable events and delayed commands. Any number of these can share a database. */
export async function startWorker(env: NodeJS.ProcessEnv): Promise<Service> {
  if (!env['DATABASE_URL']) {
    throw new SettingError(
      'A worker of its own needs DATABASE_URL. On the embedded database, it runs inside npm start.',
    );
  }
  const { HOST, WORKER_PORT } = readEnvironment(env, {
    HOST: host,
    WORKER_PORT: wholeNumber(0, 65_535).optional(),
  });
  const desk = await openDesk(env);
  try {
    await desk.startWorker();
    if (WORKER_PORT === undefined) return { greeting: GREETING, stop: desk.close };
    const probes = createProbes(desk.ambit);
    const url = await listen(probes, HOST, WORKER_PORT, 'WORKER_PORT');
    return {
      greeting: `${GREETING}\nIts probes are ${url}/health and /ready.`,
      stop: () => drain(probes).then(desk.close),
    };
  } catch (error) {
    await desk.close();
    throw error;
  }
}
