import { createServer, type Server } from 'node:http';
import type { Ambit } from 'ambit-uow';
import { pingDatabase } from '@desk/composition';

/** Answers `/health` while the process runs, and `/ready` while the database answers too. */
export function createProbes(ambit: Ambit): Server {
  return createServer(({ url }, response) => {
    const answer = (status: number): unknown => response.writeHead(status).end();
    if (url !== '/ready') return void answer(url === '/health' ? 200 : 404);
    pingDatabase(ambit).then(
      () => answer(200),
      () => answer(503),
    );
  });
}
