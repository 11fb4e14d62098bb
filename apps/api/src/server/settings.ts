import { SettingError } from '@desk/composition';

export interface ServerSettings {
  readonly host: string;
  readonly port: number;
  readonly sample: boolean;
}

export function readSettings(env: NodeJS.ProcessEnv): ServerSettings {
  const port = env['PORT'] || '3000';
  if (!/^\d{1,5}$/.test(port) || Number(port) > 65_535) {
    throw new SettingError(`PORT must be a number from 0 to 65535, not "${port}".`);
  }
  const sample = env['DESK_SAMPLE'] || 'on';
  if (sample !== 'on' && sample !== 'off') {
    throw new SettingError(`DESK_SAMPLE must be "on" or "off", not "${sample}".`);
  }
  return { host: env['HOST'] || '127.0.0.1', port: Number(port), sample: sample === 'on' };
}
