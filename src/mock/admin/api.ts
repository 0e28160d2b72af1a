import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { SourceFile } from '../../diagnostics/source.ts';
import { decodeFile } from '../../files/encoding.ts';
import { messageOf } from '../../support/errors.ts';
import { formatJson } from '../../values/json/format.ts';
import { parseBoolean } from '../../values/text.ts';
import type { Value } from '../../values/value.ts';
import { formatYaml } from '../../values/yaml/format.ts';
import type { TextRange } from '../../values/yaml/tree.ts';
import { DocumentError, readDocument } from '../format/document.ts';
import type { Field } from '../format/field.ts';
import { BODY_TOO_LARGE, decompressed, readBody } from '../http/body.ts';
import { type Guard, refusalOf } from './guard.ts';

/** Handlers by method and path, such as `GET /mocks`. A final `:id` matches any one segment. */
export type ApiRoutes = Record<string, (request: ApiRequest) => Value | Buffer>;

export class ApiError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export class ApiRequest {
  /** The last part of the path. */
  readonly id: string;
  readonly body: Buffer;
  readonly contentType: string;
  readonly warnings: string[] = [];
  readonly responseHeaders: Record<string, string> = {};
  readonly #query: URLSearchParams;

  constructor(url: URL, body: Buffer, contentType: string) {
    this.id = url.pathname.split('/').at(-1) ?? '';
    this.body = body;
    this.contentType = contentType;
    this.#query = url.searchParams;
  }

  parameter(name: string): string {
    return this.#query.get(name) ?? '';
  }

  flag(name: string): boolean {
    return parseBoolean(this.parameter(name)) === true;
  }

  /** Reads the body as YAML or JSON, whatever its content type says. */
  read<Result>(reader: (root: Field) => Result): Result {
    const { text, firstGuess } = decodeFile(this.body);
    const source = new SourceFile('', text);
    const withPosition = (message: string, { start }: Pick<TextRange, 'start'>) => {
      const { line, start: lineStart } = source.lineAt(start);
      return `line ${line}, column ${start - lineStart + 1}: ${message}`;
    };
    if (firstGuess !== undefined) {
      const start = text.indexOf(firstGuess);
      this.warnings.push(withPosition('the body is not UTF-8, so it was read as Windows-1252', { start }));
    }
    try {
      return readDocument(source.text, reader, (message, range) => this.warnings.push(withPosition(message, range)));
    } catch (error) {
      throw error instanceof DocumentError ? new ApiError(400, withPosition(error.message, error.range)) : error;
    }
  }
}

/** `prefix` is cut from the path of each request before its route is looked up. */
export function serveApi(routes: ApiRoutes, guard: Guard, prefix = ''): RequestListener {
  return (request, response) => {
    handle(request, response, routes, guard, prefix).catch((error: unknown) => {
      const status = error instanceof ApiError ? error.status : 500;
      response.writeHead(status, { 'Content-Type': 'application/json' }).end(formatJson({ message: messageOf(error) }));
    });
  };
}

async function handle(
  request: IncomingMessage,
  response: ServerResponse,
  routes: ApiRoutes,
  guard: Guard,
  prefix: string,
) {
  const { method, headers } = request;
  const refusal = refusalOf(headers, guard);
  if (refusal) throw new ApiError(refusal.status, refusal.message);
  const url = new URL(`http://api${request.url?.slice(prefix.length)}`);
  const route = routes[`${method} ${url.pathname}`] ?? routes[`${method} ${url.pathname.replace(/[^/]+$/, ':id')}`];
  if (!route) throw new ApiError(404, `there is no ${method} ${url.pathname} here`);
  const body = await readBody(request);
  if (!body) throw new ApiError(413, BODY_TOO_LARGE);

  const apiRequest = new ApiRequest(
    url,
    decompressed(body, headers['content-encoding']),
    headers['content-type'] ?? '',
  );
  const [type, content] = encode(route(apiRequest), headers.accept ?? '');
  response.writeHead(200, { 'Content-Type': type, ...apiRequest.responseHeaders }).end(content);
}

function encode(answer: Value | Buffer, accept: string): [type: string, content: string | Buffer] {
  if (Buffer.isBuffer(answer)) return ['application/x-protobuf', answer];
  if (/application\/(?:x-)?yaml/i.test(accept)) return ['application/x-yaml', formatYaml(answer)];
  return ['application/json', `${formatJson(answer, { indent: '  ' })}\n`];
}
