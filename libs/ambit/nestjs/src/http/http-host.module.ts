import { Inject, Module, type NestModule } from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost } from '@nestjs/core';
import { expressScope, fastifyScope, type Ambit } from 'ambit-uow';
import type { ModuleSettings } from '../config/options.js';
import { AMBIT, MODULE_OPTIONS } from '../container/tokens.js';
import { AmbitErrorFilter } from './error-filter.js';

/** Opens a request scope for each HTTP request. In an application with no server it does nothing. */
@Module({})
export class HttpHostModule implements NestModule {
  constructor(
    @Inject(AMBIT) private readonly ambit: Ambit,
    @Inject(MODULE_OPTIONS) private readonly settings: ModuleSettings,
    @Inject(HttpAdapterHost) private readonly host: HttpAdapterHost,
    @Inject(ApplicationConfig) private readonly config: ApplicationConfig,
  ) {}

  // Nest calls this after `app.use`, and before it mounts the modules' middleware and the routes.
  async configure(): Promise<void> {
    const { http = {} } = this.settings;
    if (http === false) return;
    const adapter = this.host.httpAdapter;
    // Nest tries its global filters from the last, so this one yields to all of the application's.
    this.config.getGlobalFilters().unshift(new AmbitErrorFilter(adapter));
    if (adapter.getType() === 'fastify')
      await fastifyScope(this.ambit, http)(adapter.getInstance());
    else adapter.use(expressScope(this.ambit, http));
  }
}
