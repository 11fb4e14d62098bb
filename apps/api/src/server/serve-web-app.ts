import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import express, { Router, type ErrorRequestHandler } from 'express';
import { Problem } from '../problems/problem.js';

const NOT_A_PAGE = /^\/(v\d+|health|ready|docs|inspector|assets)(\/|$)|^\/openapi\.json$/i;

/** The built files of the web app, and its `index.html` for each of its pages. */
export function serveWebApp(folder: string): Router {
  // The name of each asset holds a hash of its content.
  return Router()
    .use(
      '/assets',
      express.static(join(folder, 'assets'), { immutable: true, maxAge: '1y', redirect: false }),
    )
    .use(express.static(folder, { index: false, redirect: false }))
    .use((request, response, next) => {
      // The API's answers are for one user at one moment.
      response.set('Cache-Control', 'no-store');
      if (!['GET', 'HEAD'].includes(request.method) || NOT_A_PAGE.test(request.path)) return next();
      response.sendFile('index.html', { root: folder }, (error) => {
        if (!error || response.headersSent) return;
        if (statusOf(error) !== 404) return next(error);
        next(new Problem(404, 'NOT_FOUND', 'The web app is not built. npm start builds it.'));
      });
    })
    .use(explainUnmet);
}

/** The web app's page, if it is built. */
export function readWebApp(folder: string): Promise<string | undefined> {
  return readFile(join(folder, 'index.html'), 'utf8').catch(() => undefined);
}

const explainUnmet: ErrorRequestHandler = (error: Error, _request, response, next) => {
  const status = statusOf(error);
  if (status !== 412 && status !== 416) return next(error);
  // The file's own headers are set by now, and would let a cache keep this answer for a year.
  response.set('Cache-Control', 'no-store');
  const unmet = status === 412 ? 'If-Match or If-Unmodified-Since' : 'Range';
  next(new Problem(status, 'INVALID_REQUEST', `The file does not meet the request's ${unmet}.`));
};

function statusOf(error: Error): unknown {
  return (error as { status?: unknown }).status;
}
