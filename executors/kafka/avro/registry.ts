import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text as readAll } from 'node:stream/consumers';
import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { describeNetworkError } from '../../../src/net/network-error.ts';
import { trustedAuthorities } from '../../../src/net/trust.ts';
import { parseJson } from '../../../src/values/json/parse.ts';
import { toText } from '../../../src/values/text.ts';
import { isMapping, type Mapping } from '../../../src/values/value.ts';

const MEDIA_TYPE = 'application/vnd.schemaregistry.v1+json';
const HEADERS = { Accept: `${MEDIA_TYPE}, application/json`, 'Content-Type': MEDIA_TYPE };

/** The three calls of Confluent's Schema Registry API that producing and consuming need. */
export class Registry {
  readonly #base: URL;
  readonly #signal: AbortSignal;
  readonly #authorities: string[] | undefined;

  constructor(address: string, signal: AbortSignal, context: StepContext) {
    this.#base = parseBaseUrl(address.trim());
    this.#signal = signal;
    this.#authorities = this.#base.protocol === 'https:' ? trustedAuthorities(context.env) : undefined;
  }

  /** Gives the schema's id, which is the old one if the registry knows the schema already. */
  register(subject: string, schema: string): Promise<number> {
    const body = JSON.stringify({ schema });
    return this.#call(`register a schema for "${subject}"`, `subjects/${subject}/versions`, idIn, body);
  }

  latest(subject: string): Promise<{ id: number; text: string }> {
    const read = (answer: Mapping) => ({ id: idIn(answer), text: schemaIn(answer) });
    return this.#call(`get the latest schema of "${subject}"`, `subjects/${subject}/versions/latest`, read);
  }

  byId(id: number): Promise<string> {
    return this.#call(`get schema ${id}`, `schemas/ids/${id}`, schemaIn);
  }

  async #call<Result>(purpose: string, path: string, read: (answer: Mapping) => Result, body?: string) {
    try {
      return read(await readAnswer(await this.#send(new URL(path, this.#base), body)));
    } catch (error) {
      const cause = describeNetworkError(this.#signal.aborted ? this.#signal.reason : error);
      throw new Error(`cannot ${purpose} at the schema registry ${this.#base.origin}: ${cause}`);
    }
  }

  #send(url: URL, body: string | undefined): Promise<IncomingMessage> {
    const request = url.protocol === 'https:' ? httpsRequest : httpRequest;
    const method = body === undefined ? 'GET' : 'POST';
    const options = { method, headers: HEADERS, signal: this.#signal, ca: this.#authorities };
    return new Promise((resolve, reject) => request(url, options, resolve).on('error', reject).end(body));
  }
}

function parseBaseUrl(address: string): URL {
  const impliedScheme = /:443(?:\/|$)/.test(address) ? 'https://' : 'http://';
  const full = (address.includes('://') ? '' : impliedScheme) + address.replace(/\/*$/, '/');
  if (/^https?:/i.test(full) && URL.canParse(full)) return new URL(full);
  throw new InputError('schemaRegistryAddr must be host:port, or an http or https address', 'schemaRegistryAddr');
}

async function readAnswer(response: IncomingMessage): Promise<Mapping> {
  const { statusCode = 0, statusMessage } = response;
  const parsed = parseJson(await readAll(response));
  const answer = isMapping(parsed) ? parsed : {};
  if (statusCode >= 300) throw new Error(`${toText(answer.message) || statusMessage} (HTTP ${statusCode})`);
  return answer;
}

function idIn({ id }: Mapping): number {
  if (typeof id !== 'number') throw new Error('its answer holds no id');
  return id;
}

function schemaIn({ schema, schemaType }: Mapping): string {
  if (typeof schema !== 'string') throw new Error('its answer holds no schema');
  if (schemaType && schemaType !== 'AVRO') throw new Error(`the schema is ${toText(schemaType)}, not Avro`);
  return schema;
}
