import { decodeCharset, withoutByteOrderMark } from '../../../src/files/encoding.ts';
import { Bytes } from '../../../src/values/bytes.ts';
import { parseLeadingJson } from '../../../src/values/json/parse.ts';
import { type Mapping, mappingOf, setKey, type Value } from '../../../src/values/value.ts';
import type { HttpInput } from '../input.ts';
import { firstHeader, type Headers, type Request, type Response, urlOf } from '../message.ts';
import { mediaTypeOf } from './media-type.ts';
import type { FinalHop } from './redirect.ts';

export const RESULT_KEYS = [
  ...['statuscode', 'body', 'bodyjson', 'bodybytes', 'headers', 'allheaders'],
  ...['request', 'timeseconds', 'err', 'systemout'],
];

export function resultOf(input: HttpInput, sent: Request, finalHop: FinalHop, timeseconds: number): Mapping {
  const { status } = finalHop.response;
  // Copy the headers, since reports show those of the response as they came.
  const headers = new Map(finalHop.response.headers);
  const { isText, isJson, charset } = mediaTypeOf(firstHeader(headers, 'Content-Type'));
  const bytes = input.skip_body ? undefined : unwrapBody(finalHop.response, headers, sent);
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
    systemout: `${finalHop.request.method} ${urlOf(finalHop.request.target)}\n${body}`,
  };
  // `bodybytes` is not enumerable, so that paths find it but dumps and reports leave it out.
  return bytes ? Object.defineProperty(result, 'bodybytes', { value: new Bytes(bytes) }) : result;
}

/** Gives the decompressed body. As in Venom, gzip that the step did not ask for is also removed from `headers`. */
function unwrapBody({ body, decoded }: Response, headers: Headers, sent: Request): Buffer {
  if (decoded && firstHeader(headers, 'Content-Encoding') === 'gzip' && !sent.headers.has('Accept-Encoding')) {
    headers.delete('Content-Encoding');
    headers.delete('Content-Length');
  }
  return decoded ?? body;
}

/** Venom keeps the first of a repeated header, and joins cookies. */
function firstValues(headers: Headers): Mapping {
  const mapping: Mapping = {};
  for (const [name, values] of headers) {
    setKey(mapping, name, name === 'Set-Cookie' ? values.join('; ') : (values[0] ?? ''));
  }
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
