import { parseJson } from '../../values/json/parse.ts';
import { isMapping, type Mapping, type Value } from '../../values/value.ts';
import { textOfBody } from './body.ts';
import { decodeHeaderValue, groupedHeaders, isFormType, type RawHeaders, valuesByName, valuesOf } from './headers.ts';
import { withoutOrigin } from './path.ts';

interface RequestParts {
  readonly method: string;
  /** The path with its query. */
  readonly target: string;
  readonly headers: RawHeaders;
  readonly body: Buffer;
  readonly address: string;
}

/** A request that came to a mock. Most are matched by method and path alone, so the rest is parsed on demand. */
export class ReceivedRequest {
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

  constructor({ method, target, headers, body, address }: RequestParts) {
    this.method = method;
    this.target = withoutOrigin(target);
    const queryStart = this.target.indexOf('?');
    this.path = queryStart === -1 ? this.target : this.target.slice(0, queryStart);
    this.headers = headers;
    this.body = body;
    this.#address = address;
  }

  header(name: string): string[] {
    return valuesOf(this.headers, name).map(decodeHeaderValue);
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
    const isForm = isFormType(this.header('Content-Type')[0]);
    this.#fields = isForm ? valuesByName(new URLSearchParams(this.text)) : (parseJson(this.text) ?? null);
    return this.#fields;
  }

  /** The request as the history and scripts see it. */
  toData(): Mapping {
    const json = parseJson(this.text);
    const forwarded = this.header('X-Forwarded-For')[0]?.split(',').at(-1)?.trim();
    return {
      path: this.path,
      method: this.method,
      origin: forwarded || this.header('X-Real-Ip')[0] || this.#address,
      body_string: this.text,
      body: isMapping(json) ? json : this.text,
      ...(this.query.size > 0 && { query_params: valuesByName(this.query) }),
      headers: groupedHeaders(this.headers),
      date: new Date(this.date).toISOString(),
    };
  }
}
