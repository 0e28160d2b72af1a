import { validateHeaderName, validateHeaderValue } from 'node:http';
import { parseJson } from '../../values/json/parse.ts';
import { isCollection, type Mapping, mappingOf } from '../../values/value.ts';
import { type RawHeaders, valuesOf, withoutHeaders } from '../http/headers.ts';
import { type Delay, delayData, NO_DELAY, readDelay } from './delay.ts';
import type { Field } from './field.ts';

export interface Reply {
  readonly status: number;
  readonly headers: RawHeaders;
  readonly body: Buffer;
  /** The `Content-Length` that a mock or the server behind a proxy gave. */
  readonly statedLength: string | undefined;
  readonly delay: Delay;
  /** The connection is closed in place of an answer. */
  readonly dropsConnection: boolean;
}

export function readReply(field: Field): Reply {
  field.allowOnly(['status', 'headers', 'body', 'delay', 'drop']);
  const status = field.get('status').count() || 200;
  if (status < 200 || status > 999) field.get('status').expected('from 200 to 999');
  const body = field.get('body');
  const type = isCollection(parseJson(body.textOrJson())) ? 'application/json' : 'text/plain; charset=utf-8';
  const headers = readHeaders(field.get('headers'));
  if (body.textOrJson() !== '' && valuesOf(headers, 'Content-Type').length === 0) headers.push('Content-Type', type);
  const delay = readDelay(field.get('delay'));
  return {
    ...replyOf(status, headers, Buffer.from(body.textOrJson())),
    delay,
    dropsConnection: field.get('drop').flag(),
  };
}

/** Krait computes `Content-Length` itself, since a wrong one would leave the client waiting. */
export function replyOf(status: number, given: RawHeaders, body: Buffer): Reply {
  const headers = withoutHeaders(given, ['content-length', 'transfer-encoding']);
  if (status !== 204 && status !== 304) headers.push('Content-Length', String(body.length));
  const statedLength = valuesOf(given, 'Content-Length').find((text) => /^\d+$/.test(text));
  return { status, headers, body, statedLength, delay: NO_DELAY, dropsConnection: false };
}

/** The length in an answer to HEAD is that of the body which GET would bring, and an empty body does not tell it. */
export function replyToHead(reply: Reply): Reply {
  if (reply.body.length > 0) return reply;
  const length = reply.statedLength === undefined ? [] : ['Content-Length', reply.statedLength];
  return { ...reply, headers: [...withoutHeaders(reply.headers, ['content-length']), ...length] };
}

/** A response as the admin API shows it. */
export function replyData(field: Field, { status, body, delay, dropsConnection }: Reply): Mapping {
  return {
    ...(body.length > 0 && { body: body.toString() }),
    status,
    delay: delayData(delay),
    ...headersData(field.get('headers')),
    ...(dropsConnection && { drop: true }),
  };
}

export function headersData(field: Field): Mapping {
  const entries = field.entries().map(([name, values]) => [name, values.oneOrMore().map((one) => one.text())] as const);
  return entries.length > 0 ? { headers: mappingOf(entries) } : {};
}

export function readHeaders(field: Field): string[] {
  return field.entries().flatMap(([name, values]) =>
    values.oneOrMore().flatMap((item) => {
      // Node sends one byte for each character.
      const value = Buffer.from(item.text().trim()).toString('latin1');
      try {
        validateHeaderName(name);
        validateHeaderValue(name, value);
      } catch {
        item.fail(`the header "${name}" has a character in its name or its value that HTTP does not allow`);
      }
      return [name, value];
    }),
  );
}
