import { describeFailure } from './failures.js';

export interface Service {
  /** What to print once it runs. */
  readonly greeting: string;
  /** Finishes the work in hand, and closes the database. */
  stop(): Promise<void>;
}

/** Runs a service until SIGINT or SIGTERM. If it fails, says why and sets the exit code. */
export async function runService(start: () => Promise<Service>): Promise<void> {
  // Ctrl+C under npm arrives twice, from the terminal and from npm, so the listeners stay.
  const signalled = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  try {
    const service = await start();
    console.log(service.greeting);
    await signalled;
    await service.stop();
  } catch (error) {
    console.error(describeFailure(error));
    process.exitCode = 1;
  }
}
