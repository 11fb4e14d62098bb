import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { Folder } from '@tools/checks';
import { freePort, withClient } from '@tools/postgres/server';
import type { Environment, Service } from './compose.js';
import { Container } from './container.js';

/** It has what a shell, a URL and PgBouncer's file each treat specially. */
export const PASSWORD = `a "b" 'c' @/%#`;

/** The compose file's services as local processes, on a PostgreSQL server of the check's own. */
export class Stack implements Disposable {
  /** Stands in for the volume of files. */
  readonly data: string;
  private readonly containers: Container[] = [];
  private readonly ports: Environment;

  constructor(
    private readonly image: Folder,
    private readonly service: (name: string) => Service,
    private readonly server: string,
  ) {
    this.ports = { postgres: new URL(server).port };
    this.data = new Folder(join(image.path, '../volume')).path;
    chmodSync(this.data, 0o777);
  }

  /** Makes an empty database of the desk's role, and gives its URL with the password. */
  async createDatabase(name: string): Promise<string> {
    await withClient(this.server, async (client) => {
      const { rowCount } = await client.query("select from pg_roles where rolname = 'desk'");
      if (!rowCount)
        await client.query(`create role desk login password ${client.escapeLiteral(PASSWORD)}`);
      await client.query(`create database ${client.escapeIdentifier(name)} owner desk`);
    });
    return `postgres://desk:${encodeURIComponent(PASSWORD)}@127.0.0.1:${this.ports['postgres']}/${name}`;
  }

  /** Starts a service on a free port, and waits until it is healthy. */
  async up(name: string, env: Environment = {}): Promise<{ container: Container; url: string }> {
    const port = String(await freePort());
    const { environment } = this.service(name);
    this.ports[name] = port;
    const container = this.start(this.service(name), {
      ['WORKER_PORT' in environment ? 'WORKER_PORT' : 'PORT']: port,
      ...env,
    });
    await container.healthy();
    return { container, url: `http://127.0.0.1:${port}` };
  }

  migrate(): Promise<void> {
    return this.start(this.service('migrate'), {}).completed();
  }

  [Symbol.dispose](): void {
    for (const container of this.containers) container[Symbol.dispose]();
  }

  private start(service: Service, env: Environment): Container {
    const { DATABASE_URL: url, PGHOST: host } = service.environment;
    const local = (name: string): string => this.ports[name] ?? `no-service-${name}`;
    const container = new Container(this.image, service, {
      DESK_DATA: this.data,
      TMPDIR: this.data,
      ...(url && {
        DATABASE_URL: url.replace(/@(\w+):\d+/, (_, name) => `@127.0.0.1:${local(name)}`),
      }),
      ...(host && { PGHOST: '127.0.0.1', PGPORT: local(host) }),
      ...env,
    });
    this.containers.push(container);
    return container;
  }
}
