import { decodeCharset, withoutByteOrderMark } from '../../src/files/encoding.ts';
import { Bytes } from '../../src/values/bytes.ts';
import { parseLeadingJson } from '../../src/values/json/parse.ts';
import { type Mapping, mappingOf, setKey, type Value } from '../../src/values/value.ts';
import type { HttpInput } from './input.ts';
import { mediaTypeOf } from './media-type.ts';
import { firstHeader, type Headers, type Request, type Response, urlOf } from './message.ts';
import type { Arrival } from './redirect.ts';

export const RESULT_KEYS = [
  ...['statuscode', 'body', 'bodyjson', 'bodybytes', 'headers', 'allheaders'],
  ...['request', 'timeseconds', 'err', 'systemout'],
];

export function resultOf(input: HttpInput, sent: Request, arrival: Arrival, timeseconds: number): Mapping {
  const { status } = arrival.response;
  // The response keeps its own, as they came, for reports.
  const headers = new Map(arrival.response.headers);
  const { isText, isJson, charset } = mediaTypeOf(firstHeader(headers, 'Content-Type'));
  const bytes = input.skip_body ? undefined : decodedBody(arrival.response, headers, sent);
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
function decodedBody({ body, decoded }: Response, headers: Headers, sent: Request): Buffer {
  if (decoded && firstHeader(headers, 'Content-Encoding') === 'gzip' && !sent.headers.has('Accept-Encoding')) {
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
