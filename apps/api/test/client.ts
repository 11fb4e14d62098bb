import { Ajv } from 'ajv';

export interface Answer {
  status: number;
  headers: Headers;
  body: any;
}

export type Client = ReturnType<typeof createClient>;

const ajv = new Ajv({ strict: false, validateFormats: false });

/** Sends requests as one user. It fails on any JSON answer that the reference does not describe. */
export function createClient(url: string, reference: any, token?: string) {
  async function send(method: string, path: string, body?: unknown, headers = {}): Promise<Answer> {
    const raw = body === undefined || typeof body === 'string' || body instanceof FormData;
    const response = await fetch(url + path, {
      method,
      body: raw ? body : JSON.stringify(body),
      headers: {
        ...(raw ? {} : { 'Content-Type': 'application/json' }),
        ...(token ? { Authorization: `Bearer ${token}` } : {}),
        ...headers,
      },
    });
    const text = Buffer.from(await response.arrayBuffer()).toString();
    const type = response.headers.get('Content-Type')?.split(';')[0] ?? '';
    const answer = {
      status: response.status,
      headers: response.headers,
      body: /[/+]json$/.test(type) ? JSON.parse(text) : text,
    };
    if (/[/+]json$/.test(type)) check(reference, method, path, type, answer);
    return answer;
  }
  return {
    send,
    get: (path: string, headers?) => send('GET', path, undefined, headers),
    post: (path: string, body?, headers?) => send('POST', path, body, headers),
    /** The body of a `GET` that must succeed. */
    async read(path: string) {
      const answer = await send('GET', path);
      if (answer.status !== 200) throw new Error(`${path}: ${JSON.stringify(answer.body)}`);
      return answer.body;
    },
  };
}

/** The body that the reference gives as the example of an operation, if any. */
export function exampleOf(operation) {
  return operation.requestBody?.content['application/json']?.schema.example;
}

const validators = new Map();

function check(reference, method: string, path: string, type: string, { status, body }: Answer) {
  const template = Object.keys(reference.paths).find((each) =>
    new RegExp(`^${each.replace('{id}', '[^/]+')}$`).test(path.split('?')[0]),
  );
  const responses = reference.paths[template]?.[method.toLowerCase()]?.responses;
  if (!responses) return;
  const { schema } = responses[status < 400 ? status : 'default'].content[type];
  const key = JSON.stringify(schema);
  if (!validators.has(key)) {
    validators.set(key, ajv.compile({ ...schema, components: reference.components }));
  }
  const validate = validators.get(key);
  if (!validate(body)) throw new Error(`${method} ${path}: ${ajv.errorsText(validate.errors)}`);
}
