import type { NextFunction, Request, Response } from 'express';
import { Problem } from '../problems/problem.js';

/** Refuses changes that another page asks a browser for. `SameSite` lets in another port's. */
export function refuseOtherOrigins(
  request: Request,
  _response: Response,
  next: NextFunction,
): void {
  if (['GET', 'HEAD', 'OPTIONS'].includes(request.method) || isOwn(request)) return next();
  next(new Problem(403, 'CROSS_ORIGIN', "Only the desk's own pages may send changes."));
}

function isOwn(request: Request): boolean {
  const site = request.get('Sec-Fetch-Site');
  if (site) return site === 'same-origin' || site === 'none';
  const origin = request.get('Origin');
  return !origin || (URL.canParse(origin) && new URL(origin).host === request.host);
}
