import { openDesk, SettingError, type Service } from '@desk/composition';

/** Delivers durable events and delayed commands. Any number of these can share a database. */
export async function startWorker(env: NodeJS.ProcessEnv): Promise<Service> {
  if (!env['DATABASE_URL']) {
    throw new SettingError(
      'A worker of its own needs DATABASE_URL. On the embedded database, it runs inside npm start.',
    );
  }
  const desk = await openDesk(env);
  try {
    await desk.startWorker();
  } catch (error) {
    await desk.close();
    throw error;
  }
  return { greeting: 'The worker is running.', stop: () => desk.close() };
}
