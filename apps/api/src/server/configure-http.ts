import { VersioningType } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import helmet from 'helmet';
import type { Logger } from 'pino';
import { ProblemFilter } from '../problems/problem.filter.js';
import { serveReference } from '../reference/serve-reference.js';
import { readJsonBody } from '../requests/json-body.js';
import { refuseOtherOrigins } from '../sign-in/same-origin.js';
import { VERSIONS } from '../versions/version.interceptor.js';
import { logRequests } from './log-requests.js';
import { reportCommits } from './report-commits.js';
import { serveInspector } from './serve-inspector.js';
import { serveWebApp } from './serve-web-app.js';
import type { ServerSettings } from './settings.js';

// The desk speaks plain HTTP. To insist on TLS is for the proxy in front of it.
const HEADERS = {
  strictTransportSecurity: false,
  contentSecurityPolicy: {
    useDefaults: false,
    directives: {
      defaultSrc: ["'self'"],
      styleSrc: ["'self'", "'unsafe-inline'"],
      imgSrc: ["'self'", 'data:'],
      objectSrc: ["'none'"],
      baseUri: ["'none'"],
      formAction: ["'self'"],
      frameAncestors: ["'self'"],
    },
  },
};

/** Everything that a request passes before it reaches a controller, in order. */
export function configureHttp(
  app: NestExpressApplication,
  options: ServerSettings & { readonly logger: Logger; readonly webApp: string },
): void {
  app.disable('etag');
  app.set('trust proxy', options.proxies);
  app.enableVersioning({ type: VersioningType.URI, defaultVersion: VERSIONS });
  app.use(logRequests(options.logger), helmet(HEADERS), refuseOtherOrigins);
  if (options.inspector) {
    serveInspector(app);
    reportCommits(app);
  }
  serveReference(app);
  app.use(serveWebApp(options.webApp), readJsonBody);
  app.useGlobalFilters(new ProblemFilter(options.webApp));
}
