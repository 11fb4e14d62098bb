import { join } from 'node:path';
import express, { Router } from 'express';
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
        next(new Problem(404, 'NOT_FOUND', 'The web app is not built. npm start builds it.'));
      });
    });
}
