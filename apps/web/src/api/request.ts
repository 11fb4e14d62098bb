import { Problem } from './problem.js';
import type { Commit } from './shapes.js';
import { apiUrl } from './urls.js';

export interface Command {
  readonly method?: 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  readonly route: string;
  readonly body?: object;
  /** The version of the record that the user saw. */
  readonly version?: number;
  /** Names the change if its answer is lost, such as `the restock of Tea`. */
  readonly what: string;
}

// The desk gives up on a command after 30 seconds.
const PATIENCE_MS = 40_000;

export interface Answer<Body> {
  readonly body: Body;
  readonly commit: Commit | undefined;
}

export async function get<Body>(
  url: string,
  signal = AbortSignal.timeout(PATIENCE_MS),
): Promise<Body> {
  return (await request<Body>(url, { signal })).body;
}

export function send<Body>(command: Omit<Command, 'what'>, key?: string): Promise<Answer<Body>> {
  const { method = 'POST', route, body = {}, version } = command;
  const headers = new Headers({ 'Content-Type': 'application/json' });
  if (key !== undefined) headers.set('Idempotency-Key', key);
  if (version !== undefined) headers.set('If-Match', `"${version}"`);
  const signal = AbortSignal.timeout(PATIENCE_MS);
  return request(apiUrl(route), { method, headers, body: JSON.stringify(body), signal });
}

async function request<Body>(url: string, init: RequestInit): Promise<Answer<Body>> {
  const response = await fetch(url, init).catch(unreachable);
  const text = await response.text().catch(unreachable);
  if (!response.ok) throw Problem.read(response.status, text);
  const commit = response.headers.get('Desk-Commit');
  return {
    body: JSON.parse(text || 'null') as Body,
    commit: commit ? (JSON.parse(commit) as Commit) : undefined,
  };
}

function unreachable(): never {
  throw Problem.unreachable();
}
