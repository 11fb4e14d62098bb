import { openDesk, type Desk } from '@desk/composition';

/** Opens the desk's database for as long as `work` runs, as the system user. */
export async function withDesk<T>(
  env: NodeJS.ProcessEnv,
  work: (desk: Desk) => Promise<T>,
): Promise<T> {
  const desk = await openDesk(env);
  try {
    return await desk.asSystem(() => work(desk));
  } finally {
    await desk.close();
  }
}
