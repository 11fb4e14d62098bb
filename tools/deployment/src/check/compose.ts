import assert from 'node:assert/strict';
import type { Folder } from '@tools/checks';

export type Environment = Record<string, string>;

/** A service of the compose file, with what its image adds. */
export interface Service {
  readonly command: readonly string[];
  readonly environment: Environment;
  readonly healthcheck: readonly string[];
}

interface Configured {
  readonly build?: { readonly target: string };
  readonly command: string[] | null;
  readonly environment: Environment;
  readonly healthcheck?: { readonly test: string[] };
}

/** Has Compose validate the file, and gives its services by name. */
export function readServices(copy: Folder, password: string): (name: string) => Service {
  const args = ['--file=docker/compose.yaml', 'config', '--format=json'];
  const json = copy.run('docker-compose', args, { POSTGRES_PASSWORD: password, PORT: '' });
  const services: Record<string, Configured> = JSON.parse(json.replaceAll('$$', '$')).services;
  const stages = copy.read('docker/Dockerfile').split(/^FROM \S+ AS /m);

  return (name) => {
    const { build, command, environment, healthcheck } = services[name] ?? assert.fail(name);
    const stage = stages.find((text) => text.startsWith(`${build?.target}\n`)) ?? '';
    assert.match(
      stage,
      /^USER (node|nobody)$/m,
      `${name} needs a stage that does not run as root.`,
    );
    const pairs = /^ENV (.*)/m.exec(stage)?.[1]?.split(' ') ?? [];
    return {
      command: command ?? assert.fail(`${name} has no command.`),
      environment: { ...Object.fromEntries(pairs.map((pair) => pair.split('='))), ...environment },
      healthcheck: healthcheck?.test.slice(1) ?? [],
    };
  };
}
