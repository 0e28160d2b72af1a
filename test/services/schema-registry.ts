import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener } from 'node:http';
import { createServer as createTlsServer, type ServerOptions } from 'node:https';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

// A stand-in for the part of Confluent's Schema Registry API that the kafka step uses. It checks no compatibility.

interface Registered {
  schema: string;
  schemaType?: string;
  references?: { name: string; subject: string; version: number }[];
}
type Answer = [status: number, body: object];

const refusal = (code: number, message: string): Answer => [
  Number(String(code).slice(0, 3)),
  { error_code: code, message },
];

class Schemas {
  /** A schema's id is its place here, from 1. */
  readonly #all: string[] = [];
  /** The ids of each subject's versions, oldest first. */
  readonly #subjects = new Map<string, number[]>();

  register(subject: string, { schema, schemaType, references }: Registered): Answer {
    const entry = JSON.stringify({ schema, schemaType, references });
    if (!this.#all.includes(entry)) this.#all.push(entry);
    const id = this.#all.indexOf(entry) + 1;
    const versions = this.#subjects.get(subject) ?? [];
    if (!versions.includes(id)) this.#subjects.set(subject, [...versions, id]);
    return [200, { id }];
  }

  byId(id: number): Answer {
    const entry = this.#all[id - 1];
    return entry ? [200, JSON.parse(entry)] : refusal(40403, `Schema ${id} not found`);
  }

  byVersion(subject: string, wanted: string): Answer {
    const versions = this.#subjects.get(subject);
    if (!versions) return refusal(40401, `Subject '${subject}' not found.`);
    const version = wanted === 'latest' ? versions.length : Number(wanted);
    const id = versions[version - 1];
    return id ? [200, { subject, version, id, ...this.byId(id)[1] }] : refusal(40402, `Version ${wanted} not found.`);
  }
}

async function answer(request: IncomingMessage, schemas: Schemas): Promise<Answer> {
  const [root, name, kind, version] = request.url.split('/').slice(1).map(decodeURIComponent);
  if (root === 'schemas' && name === 'ids') return schemas.byId(Number(kind));
  if (root !== 'subjects' || kind !== 'versions') return refusal(404, 'HTTP 404 Not Found');
  if (request.method !== 'POST') return schemas.byVersion(name, version);
  return schemas.register(name, JSON.parse(await text(request)));
}

/** With `login`, as `user:password`, it demands basic authentication. */
export async function startSchemaRegistry(login?: string, tls?: ServerOptions) {
  const schemas = new Schemas();
  const respond: RequestListener = async (request, response) => {
    const isAllowed = !login || request.headers.authorization === `Basic ${btoa(login)}`;
    const [status, body] = isAllowed ? await answer(request, schemas) : refusal(401, 'Unauthorized');
    response.writeHead(status, { 'Content-Type': 'application/vnd.schemaregistry.v1+json' });
    response.end(JSON.stringify(body));
  };
  const server = tls ? createTlsServer(tls, respond) : createServer(respond);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    address: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    register: (subject: string, registered: Registered) => schemas.register(subject, registered)[1] as { id: number },
    schemaWithId: (id: number) => schemas.byId(id)[1] as Registered,
    stop: () => server.close().closeAllConnections(),
  };
}
