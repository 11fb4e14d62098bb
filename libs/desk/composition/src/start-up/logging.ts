import type { LoggerService } from '@nestjs/common';
import { destination, pino, stdTimeFunctions, type Level, type Logger } from 'pino';
import type { DeskSettings } from './settings.js';

/** Writes lines of JSON to standard error, which leaves standard output to what a command prints. */
export function createLogger({ logLevel }: DeskSettings): Logger {
  return pino(
    {
      level: logLevel,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    destination({ dest: 2, sync: true }),
  );
}

/** Sends what Nest logs to the same place. Its start-up chatter is for debugging only. */
export function nestLogger(logger: Logger): LoggerService {
  const at =
    (level: Level) =>
    (message: unknown, ...rest: unknown[]): void => {
      const context = rest.at(-1);
      if (message instanceof Error) logger[level]({ context, err: message }, message.message);
      else logger[level]({ context }, String(message));
    };
  return { log: at('debug'), warn: at('warn'), error: at('error'), fatal: at('fatal') };
}
