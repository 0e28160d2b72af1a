import { isUtf8 } from 'node:buffer';
import { declaredCharset, decodeCharset } from '../../../src/files/encoding.ts';
import { now } from '../../../src/support/clock.ts';
import type { Mapping } from '../../../src/values/value.ts';
import { firstHeader, type Headers, type Request, type Response, urlOf } from '../message.ts';
import { mediaTypeOf } from '../response/media-type.ts';

/** One request on the wire. A step has several if it was redirected. */
export interface Hop {
  readonly request: Request;
  /** By `Date.now()`. */
  readonly start: number;
  /** By `now()`, as is `endedAt`. */
  readonly sentAt: number;
  endedAt?: number;
  response?: Response;
}

/** The `http` attachment of reports. It is called once the step has ended. */
export function describeHop({ request, start, sentAt, endedAt = now(), response }: Hop): Mapping {
  const answeredAt = response?.answeredAt ?? endedAt;
  return {
    start: new Date(start).toISOString(),
    waitMs: answeredAt - sentAt,
    receiveMs: endedAt - answeredAt,
    request: { method: request.method, url: urlOf(request.target), ...describeMessage(request.headers, request.body) },
    response: response
      ? { status: response.status, ...describeMessage(response.headers, response.decoded ?? response.body) }
      : null,
  };
}

/** Binary bodies are left out: no one reads them, and a secret in one could not be hidden. */
function describeMessage(headers: Headers, body: Buffer = Buffer.alloc(0)): Mapping {
  const charset = mediaTypeOf(firstHeader(headers, 'Content-Type')).charset ?? declaredCharset(body);
  const isText = charset !== undefined || (isUtf8(body) && !body.includes(0));
  return {
    headers: [...headers].flatMap(([name, values]) => values.map((value) => ({ name, value }))),
    size: body.length,
    body: isText ? decodeCharset(body, charset) : null,
  };
}
