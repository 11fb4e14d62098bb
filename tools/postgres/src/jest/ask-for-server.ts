import { once } from 'node:events';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';

/** Has Jest's global setup start the run's server, and takes its `TEST_DATABASE_URL`. */
export async function askForServer(): Promise<void> {
  const offer = process.env['TEST_SERVER_OFFER'];
  if (!offer) return;
  const [response] = await once(get(offer, { agent: false }), 'response');
  const answer = await text(response);
  if (response.statusCode !== 200) throw new Error(answer);
  Object.assign(process.env, JSON.parse(answer));
}
