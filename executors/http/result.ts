import { Bytes } from '../../src/values/bytes.ts';
import { decodeCharset, withoutByteOrderMark } from '../../src/values/encoding.ts';
import { parseLeadingJson } from '../../src/values/json-parse.ts';
import { type Mapping, mappingOf, setKey, type Value } from '../../src/values/value.ts';
import type { HttpInput } from './input.ts';
import { mediaTypeOf } from './media-type.ts';
import { firstHeader, type Headers, type Request, type Response, urlOf } from './message.ts';
import type { Arrival } from './redirect.ts';

export async function resultOf(
  input: HttpInput,
  sent: Request,
  arrival: Arrival,
  timeseconds: number,
): Promise<Mapping> {
  const { status, headers } = arrival.response;
  const { isText, isJson, charset } = mediaTypeOf(firstHeader(headers, 'Content-Type'));
  const bytes = input.skip_body ? undefined : await decodedBody(arrival.response, sent);
  const body = bytes && isText ? decodeCharset(bytes, charset) : '';
  const data = isJson ? parseLeadingJson(withoutByteOrderMark(body)) : undefined;

  headers.delete('Transfer-Encoding');
  if (input.skip_headers) headers.clear();
  const result = {
    timeseconds,
    statuscode: status,
    request: describeRequest(sent, input),
    body,
    bodyjson: data === undefined ? '' : data,
    headers: firstValues(headers),
    allheaders: mappingOf(headers),
    err: '',
    systemout: `${arrival.request.method} ${urlOf(arrival.request.target)}\n${body}`,
  };
  // Paths find it, and dumps and reports do not list it.
  return bytes ? Object.defineProperty(result, 'bodybytes', { value: new Bytes(bytes) }) : result;
}

/** As in Venom, compression that the step did not ask for leaves no trace in the headers. */
async function decodedBody({ headers, body }: Response, sent: Request): Promise<Buffer> {
  const codings = headers.get('Content-Encoding')?.join(',');
  if (!codings || body.length === 0) return body;
  const decoded = await (await import('./decompress.ts')).decompress(body, codings);
  if (decoded && codings === 'gzip' && !sent.headers.has('Accept-Encoding')) {
    headers.delete('Content-Encoding');
    headers.delete('Content-Length');
  }
  return decoded ?? body;
}

/** Venom keeps the first of a repeated header, and joins cookies. */
function firstValues(headers: Headers): Mapping {
  const mapping: Mapping = {};
  for (const [name, values] of headers)
    setKey(mapping, name, name === 'Set-Cookie' ? values.join('; ') : (values[0] ?? ''));
  return mapping;
}

function describeRequest({ method, target, headers, body }: Request, input: HttpInput): Value {
  const showsBody = body && !input.preserve_bodyfile && mediaTypeOf(firstHeader(headers, 'Content-Type')).isText;
  return {
    method,
    url: urlOf(target),
    header: mappingOf(headers),
    body: showsBody ? body.toString() : '',
    form: {},
    post_form: {},
  };
}
