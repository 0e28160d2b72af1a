import { canonicalName } from '../../net/header-name.ts';
import { parseJson } from '../../values/json/parse.ts';
import { isMapping, type Mapping, mappingOf, type Value } from '../../values/value.ts';
import { pairsOf, type RawHeaders, valuesOf } from '../format/reply.ts';
import { decompressed } from './body.ts';

interface Parts {
  readonly method: string;
  /** The path with its query. */
  readonly target: string;
  readonly headers: RawHeaders;
  readonly body: Buffer;
  readonly address: string;
}

/** A request that came to a mock. Most are matched by method and path alone, so the rest is parsed on demand. */
export class Received {
  readonly method: string;
  readonly target: string;
  readonly path: string;
  readonly headers: RawHeaders;
  readonly body: Buffer;
  readonly date = Date.now();
  readonly #address: string;
  #query: URLSearchParams | undefined;
  #text: string | undefined;
  #fields: Value | undefined;

  constructor({ method, target, headers, body, address }: Parts) {
    this.method = method;
    // A client that takes the mock for its proxy sends the whole URL.
    this.target = target.startsWith('/') ? target : target.replace(/^https?:\/\/[^/?]*\/?/, '/');
    const queryStart = this.target.indexOf('?');
    this.path = queryStart === -1 ? this.target : this.target.slice(0, queryStart);
    this.headers = headers;
    this.body = body;
    this.#address = address;
  }

  header(name: string): string[] {
    return valuesOf(this.headers, name).map(fromWire);
  }

  get query(): URLSearchParams {
    this.#query ??= new URLSearchParams(this.target.slice(this.path.length));
    return this.#query;
  }

  get text(): string {
    this.#text ??= textOfBody(this.body, this.headers);
    return this.#text;
  }

  /** The body as JSON, or as a form whose every field is a list. */
  get fields(): Value {
    if (this.#fields !== undefined) return this.#fields;
    const isForm = this.header('Content-Type')[0]?.startsWith('application/x-www-form-urlencoded');
    this.#fields = isForm ? grouped(new URLSearchParams(this.text)) : (parseJson(this.text) ?? null);
    return this.#fields;
  }

  /** As the history and scripts see it. */
  toData(): Mapping {
    const json = parseJson(this.text);
    const forwarded = this.header('X-Forwarded-For')[0]?.split(',').at(-1)?.trim();
    return {
      path: this.path,
      method: this.method,
      origin: forwarded || this.header('X-Real-Ip')[0] || this.#address,
      body_string: this.text,
      body: isMapping(json) ? json : this.text,
      ...(this.query.size > 0 && { query_params: grouped(this.query) }),
      headers: groupedHeaders(this.headers),
      date: new Date(this.date).toISOString(),
    };
  }
}

export function textOfBody(body: Buffer, headers: RawHeaders): string {
  return decompressed(body, valuesOf(headers, 'Content-Encoding')[0]).toString();
}

export function groupedHeaders(headers: RawHeaders): Mapping {
  return grouped(pairsOf(headers).map(([name, value]) => [canonicalName(name), fromWire(value)]));
}

/** Each name with the list of its values. */
export function grouped(pairs: Iterable<[string, string]>): Mapping {
  const lists = new Map<string, string[]>();
  for (const [name, value] of pairs) {
    const list = lists.get(name) ?? [];
    list.push(value);
    lists.set(name, list);
  }
  return mappingOf(lists);
}

/** Node reads one character for each byte of a header. */
function fromWire(value: string): string {
  return /\P{ASCII}/u.test(value) ? Buffer.from(value, 'latin1').toString() : value;
}
