import type { NestExpressApplication } from '@nestjs/platform-express';
import type { Request } from 'express';
import { inspector, type Ambit } from 'ambit-uow';
import { AMBIT } from 'ambit-uow/nestjs';
import { Authenticate } from '@desk/identity/application';
import { requireAdmin, Sessions } from '../sign-in/sessions.js';

/** Mounts Ambit's inspector, for admins only. */
export function serveInspector(app: NestExpressApplication): void {
  const authorize = async (request: Request): Promise<true> => {
    requireAdmin(await app.get(Sessions).userOf(request));
    return true;
  };
  const options = { enabled: true, authorize, ignore: [Authenticate.name] };
  app.use('/inspector', inspector(app.get<Ambit>(AMBIT), options));
}
