import type { Payload } from '../../../src/contract/payload.ts';
import { declaredCharset, decodeCharset, withoutByteOrderMark } from '../../../src/files/encoding.ts';
import { once } from '../../../src/support/remember.ts';
import { Bytes } from '../../../src/values/bytes.ts';
import { parseJson } from '../../../src/values/json/parse.ts';
import { readJsonTwin, unparsedJson } from '../../../src/values/json/twin.ts';
import { type Mapping, mappingOf, setKey, type Value } from '../../../src/values/value.ts';
import { withhold } from '../../../src/values/withheld.ts';
import type { HttpInput } from '../input.ts';
import { firstHeader, type Headers, type Request, type Response, urlOf } from '../message.ts';
import { addUnlisted, describeCertificate, describeCookies } from './details.ts';
import { mediaTypeOf } from './media-type.ts';
import type { AnsweredRequest, FinalHop } from './redirect.ts';

export const RESULT_FIELDS = [
  ...['statuscode', 'body', 'bodyjson', 'bodybytes', 'headers', 'allheaders', 'trailers'],
  ...['url', 'cookies', 'httpversion', 'timeseconds', 'err', 'systemout'],
  ...['method', 'url', 'header', 'body', 'bodyjson', 'form', 'post_form'].map((field) => `request.${field}`),
  ...['url', 'statuscode', 'headers'].map((field) => `redirects.${field}`),
  ...['subject', 'issuer', 'notbefore', 'notafter', 'altnames'].map((field) => `certificate.${field}`),
];

export const PAYLOAD: Payload = {
  status: { field: 'statuscode', good: 200, bad: 500, isGood: (status) => Number(status) < 400 },
  data: 'bodyjson',
  text: 'body',
  bytes: 'bodybytes',
  derived: { systemout: (body, { systemout }) => `${String(systemout).split('\n', 1)}\n${body}` },
  isAlwaysJudged: true,
};

const BODY_FIELDS = ['body', 'bodyjson', 'systemout'];
const HEADERS_SKIPPED = { reason: 'the step says skip_headers' };

export function resultOf(input: HttpInput, sent: Request, finalHop: FinalHop, timeseconds: number): Mapping {
  const { status } = finalHop.response;
  // Copy the headers, since reports show those of the response as they came.
  const headers = new Map(finalHop.response.headers);
  const contentType = firstHeader(headers, 'Content-Type');
  const { isText, isJson, charset } = mediaTypeOf(contentType);
  const { stream } = finalHop.response;
  const bytes = input.skip_body || stream ? undefined : unwrapBody(finalHop.response, headers, sent);
  const body = bytes && isText ? decodeCharset(bytes, charset ?? declaredCharset(bytes)) : '';
  const twin = isJson ? readJsonTwin(withoutByteOrderMark(body), 'the body') : undefined;

  headers.delete('Transfer-Encoding');
  if (input.skip_headers) headers.clear();
  const result = {
    timeseconds,
    statuscode: status,
    url: urlOf(finalHop.request.target),
    redirects: finalHop.redirects.map((hop) => describeRedirect(hop, input)),
    httpversion: finalHop.response.version ?? '1.1',
    request: describeRequest(sent, input),
    body,
    bodyjson: twin?.value === undefined ? '' : twin.value,
    headers: firstValues(headers),
    allheaders: mappingOf(headers),
    err: '',
    systemout: `${finalHop.request.method} ${urlOf(finalHop.request.target)}\n${body}`,
  };
  addDetails(result, finalHop, input);
  withhold(result, ['bodyjson'], twin?.withheld);
  const reason = stream ? 'the step ended with the head of the response' : 'the step says skip_body';
  if (!bytes) withhold(result, [...BODY_FIELDS, 'bodybytes', 'trailers'], { reason });
  else if (!isJson && bytes.length > 0) withholdUnreadBody(result, body, contentType);
  if (input.skip_headers) withhold(result, ['headers', 'allheaders', 'cookies'], HEADERS_SKIPPED);
  // `bodybytes` is not enumerable, so that paths find it but dumps and reports leave it out.
  return bytes ? Object.defineProperty(result, 'bodybytes', { value: new Bytes(bytes) }) : result;
}

function describeRedirect({ request, response }: AnsweredRequest, { skip_headers: skips }: HttpInput): Mapping {
  const headers = skips ? {} : firstValues(response.headers);
  const redirect = { url: urlOf(request.target), statuscode: response.status, headers };
  if (skips) withhold(redirect, ['headers'], HEADERS_SKIPPED);
  return redirect;
}

function addDetails(result: Mapping, finalHop: FinalHop, input: HttpInput): void {
  const { certificate, trailers = new Map() } = finalHop.response;
  addUnlisted(result, {
    trailers: once(() => firstValues(trailers)),
    cookies: once(() => (input.skip_headers ? {} : describeCookies(finalHop))),
    certificate: once(() => (certificate ? describeCertificate(certificate) : {})),
  });
  if (!certificate) withhold(result, ['certificate'], { reason: 'the response did not come over TLS' });
}

function withholdUnreadBody(result: Mapping, body: string, contentType: string | undefined): void {
  const { isText, isJsonRecords } = mediaTypeOf(contentType);
  const type = contentType === undefined ? 'no Content-Type' : `the Content-Type ${contentType}`;
  if (isText) {
    const reason = `the body has ${type}, so result.bodyjson is empty`;
    withhold(result, ['bodyjson'], unparsedJson(withoutByteOrderMark(body), reason, { isRecords: isJsonRecords }));
  } else {
    withhold(result, BODY_FIELDS, {
      reason: `the body has ${type}, which counts as binary; it is in result.bodybytes`,
    });
  }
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
    if (name === 'Set-Cookie' || values.every((value) => value === values[0])) continue;
    const reason = `${name} came ${values.length} times, and this is the first; result.allheaders.${name} has all`;
    withhold(mapping, [name], { reason, isPartial: true });
  }
  return mapping;
}

function describeRequest({ method, target, headers, body }: Request, input: HttpInput): Value {
  const showsBody = body && !input.preserve_bodyfile && mediaTypeOf(firstHeader(headers, 'Content-Type')).isText;
  const request = {
    method,
    url: urlOf(target),
    header: mappingOf(headers),
    body: showsBody ? body.toString() : '',
    form: {},
    post_form: {},
  };
  if (body?.length && !showsBody)
    withhold(request, ['body'], { reason: 'a binary or preserved request body is not kept' });
  const bodyjson = once(() => {
    const json = body && parseJson(body.toString());
    if (json === undefined) withhold(request, ['bodyjson'], { reason: 'the request had no JSON body' });
    return json === undefined ? '' : json;
  });
  addUnlisted(request, { bodyjson });
  return request;
}
