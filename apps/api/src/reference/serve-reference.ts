import type { INestApplication } from '@nestjs/common';
import {
  DocumentBuilder,
  SwaggerModule,
  type OpenAPIObject,
  type SchemaObject,
} from '@nestjs/swagger';

const DESCRIPTION = `Sign in with \`POST /v1/session\`, or the first time with \`POST /v1/setup\` and the token of the link that the server printed. Either sets a cookie, and gives a token for \`Authorization: Bearer\`. If you are signed in to the web app, this page is too.

\`/v1\` and \`/v2\` have the same routes. An order placed through \`/v2\` is taxed by its country.`;

const PROBLEM: SchemaObject = {
  type: 'object',
  required: ['type', 'title', 'status', 'code', 'detail'],
  properties: {
    type: { type: 'string' },
    title: { type: 'string' },
    status: { type: 'integer' },
    code: { type: 'string', example: 'OUT_OF_STOCK' },
    detail: { type: 'string' },
  },
};

/** Serves `/openapi.json`, and at `/docs` a page for it that loads nothing from elsewhere. */
export function serveReference(app: INestApplication): void {
  SwaggerModule.setup('docs', app, () => describe(app), {
    customSiteTitle: 'Order desk API',
    jsonDocumentUrl: 'openapi.json',
    raw: ['json'],
    swaggerOptions: { validatorUrl: null },
  });
}

function describe(app: INestApplication): OpenAPIObject {
  const outline = new DocumentBuilder()
    .setTitle('Order desk')
    .setDescription(DESCRIPTION)
    .setVersion('2')
    .addBearerAuth({ type: 'http', bearerFormat: 'token' })
    .build();
  const document = SwaggerModule.createDocument(app, outline, {
    operationIdFactory: (controller, method, version = '') =>
      [controller.replace('Controller', ''), method, version].filter(Boolean).join('_'),
  });
  const schemas = { ...document.components?.schemas, Problem: PROBLEM };
  return { ...document, components: { ...document.components, schemas } };
}
