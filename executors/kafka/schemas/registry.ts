import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text as readAll } from 'node:stream/consumers';
import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { describeNetworkError } from '../../../src/net/network-error.ts';
import { readTlsOptions, type TlsOptions } from '../../../src/net/tls.ts';
import { parseJson } from '../../../src/values/json/parse.ts';
import { toText } from '../../../src/values/text.ts';
import { isMapping, type Mapping, type Value } from '../../../src/values/value.ts';
import type { KafkaInput } from '../input.ts';
import type { SchemaType } from './format.ts';

const MEDIA_TYPE = 'application/vnd.schemaregistry.v1+json';
const HEADERS = { Accept: `${MEDIA_TYPE}, application/json`, 'Content-Type': MEDIA_TYPE };
const SCHEMA_TYPES: readonly SchemaType[] = ['AVRO', 'PROTOBUF', 'JSON'];

export interface Reference {
  readonly name: string;
  readonly subject: string;
  readonly version: number;
}

export interface StoredSchema {
  readonly type: SchemaType;
  readonly text: string;
  readonly references: readonly Reference[];
}

export function openRegistry(input: KafkaInput, signal: AbortSignal, context: StepContext): Registry {
  const base = parseBaseUrl(input.schemaRegistryAddr?.trim() ?? '');
  return new Registry(base, base.protocol === 'https:' ? readTlsOptions(input, context) : undefined, signal);
}

/** The calls of Confluent's Schema Registry API that producing and consuming need. */
export class Registry {
  readonly #base: URL;
  readonly #tls: TlsOptions | undefined;
  readonly #signal: AbortSignal;

  constructor(base: URL, tls: TlsOptions | undefined, signal: AbortSignal) {
    this.#base = base;
    this.#tls = tls;
    this.#signal = signal;
  }

  /** Gives the schema's id, which is the old one if the registry knows the schema already. */
  register(subject: string, { type, text, references }: StoredSchema): Promise<number> {
    // A registry that only knows Avro refuses the other two fields.
    const body = JSON.stringify({
      schema: text,
      ...(type !== 'AVRO' && { schemaType: type }),
      ...(references.length > 0 && { references }),
    });
    const read = (answer: Mapping) => numberIn(answer, 'id');
    return this.#call(`register a schema for "${subject}"`, versionsPath(subject), read, body);
  }

  version(subject: string, version: number | 'latest'): Promise<StoredSchema & { id: number }> {
    const which = version === 'latest' ? 'the latest schema' : `version ${version}`;
    return this.#call(`get ${which} of "${subject}"`, `${versionsPath(subject)}/${version}`, (answer) => ({
      id: numberIn(answer, 'id'),
      ...schemaIn(answer),
    }));
  }

  latestVersionNumber(subject: string): Promise<number> {
    const read = (answer: Mapping) => numberIn(answer, 'version');
    return this.#call(`get the latest schema of "${subject}"`, `${versionsPath(subject)}/latest`, read);
  }

  byId(id: number): Promise<StoredSchema> {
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
    const options = { method, headers: HEADERS, signal: this.#signal, ...this.#tls };
    return new Promise((resolve, reject) => request(url, options, resolve).on('error', reject).end(body));
  }
}

/** The subject of a .proto file is often its path, with slashes. */
function versionsPath(subject: string): string {
  return `subjects/${encodeURIComponent(subject)}/versions`;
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

function numberIn(answer: Mapping, key: string): number {
  const number = answer[key];
  if (typeof number !== 'number') throw new Error(`its answer holds no ${key}`);
  return number;
}

function schemaIn({ schema, schemaType, references }: Mapping): StoredSchema {
  if (typeof schema !== 'string') throw new Error('its answer holds no schema');
  const type = SCHEMA_TYPES.find((known) => known === (schemaType || 'AVRO'));
  if (!type) throw new Error(`the schema is ${toText(schemaType)}, and only ${SCHEMA_TYPES.join(', ')} are known`);
  return { type, text: schema, references: Array.isArray(references) ? references.map(referenceIn) : [] };
}

function referenceIn(item: Value): Reference {
  const reference = isMapping(item) ? item : {};
  return { name: toText(reference.name), subject: toText(reference.subject), version: numberIn(reference, 'version') };
}
