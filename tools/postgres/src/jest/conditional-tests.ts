/// <reference types="jest" />
import { existsSync } from 'node:fs';
import { findPgBouncer, findRedis, findServerBinaries } from '../server/programs.js';
import { askForServer } from './ask-for-server.js';
import { sharedData } from './shared-data.js';

await askForServer();

/** Whether this run has a PostgreSQL server. Without one, tests use PGlite. */
export const hasServer: boolean = Boolean(process.env['TEST_DATABASE_URL']);

/** A test that needs several connections, which PGlite does not have. */
export const itOnServer: jest.It = hasServer ? it : it.skip;

/** A group of tests that need several connections. */
export const describeOnServer: jest.Describe = hasServer ? describe : describe.skip;

/** A test that calls `startPgBouncer`. */
export const itWithPgBouncer: jest.It = hasServer && findPgBouncer() ? it : it.skip;

/** A test that calls `startRedis`. */
export const itWithRedis: jest.It = findRedis() ? it : it.skip;

/** A test that calls `startServer`. */
export const itWithLocalServer: jest.It = hasServer && findServerBinaries() ? it : it.skip;

/** A group of tests that read `sharedData`. */
export const describeWithData: jest.Describe = existsSync(sharedData()) ? describe : describe.skip;
