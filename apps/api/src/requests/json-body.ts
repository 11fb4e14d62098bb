import express, { type NextFunction, type Request, type Response } from 'express';
import { Problem } from '../problems/problem.js';

const MAX_BODY_BYTES = 100_000;

const parse = express.json({ limit: MAX_BODY_BYTES });

const UPLOAD = /^\/v\d+\/imports\/?$/i;

/** Reads a JSON body. A body of any other type is refused, where Express would ignore it. */
export function readJsonBody(request: Request, response: Response, next: NextFunction): void {
  if (UPLOAD.test(request.path)) return next();
  if (request.is('application/json') === false && request.headers['content-length'] !== '0') {
    const detail = 'Send the body as JSON, with the header "Content-Type: application/json".';
    return next(new Problem(415, 'UNSUPPORTED_MEDIA_TYPE', detail));
  }
  parse(request, response, (error?: unknown) => next(error ? explain(error) : undefined));
}

function explain(error: unknown): Problem {
  const { status, message } = error as Error & { status?: number };
  if (status === 413) {
    return new Problem(413, 'BODY_TOO_LARGE', `A body may have at most ${MAX_BODY_BYTES} bytes.`);
  }
  if (status === 415)
    return new Problem(415, 'UNSUPPORTED_MEDIA_TYPE', `The body has an ${message}.`);
  return new Problem(400, 'INVALID_REQUEST', `The body is not valid JSON: ${message}`);
}
