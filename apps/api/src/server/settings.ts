import { host, onOrOff, readEnvironment, wholeNumber } from '@desk/composition';

export abstract class ServerSettings {
  abstract readonly host: string;
  abstract readonly port: number;
  abstract readonly sample: boolean;
  abstract readonly worker: boolean;
  abstract readonly inspector: boolean;
  abstract readonly proxies: number;
}

export function readServerSettings(env: NodeJS.ProcessEnv): ServerSettings {
  const given = readEnvironment(env, {
    HOST: host,
    PORT: wholeNumber(0, 65_535).default(3000),
    DESK_SAMPLE: onOrOff.default(true),
    DESK_WORKER: onOrOff.default(true),
    DESK_INSPECTOR: onOrOff.default(env['NODE_ENV'] !== 'production'),
    DESK_PROXIES: wholeNumber(0, 10).default(0),
  });
  return {
    host: given.HOST,
    port: given.PORT,
    sample: given.DESK_SAMPLE,
    worker: given.DESK_WORKER,
    inspector: given.DESK_INSPECTOR,
    proxies: given.DESK_PROXIES,
  };
}
