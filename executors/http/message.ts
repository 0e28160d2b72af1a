import { isUtf8 } from 'node:buffer';
import { unescape as unescapeText } from 'node:querystring';
import type { Duplex } from 'node:stream';
import type { PeerCertificate } from 'node:tls';
import { canonicalName } from '../../src/net/header-name.ts';
import { describeSize, LimitError } from '../../src/support/limits.ts';

/** Where a request goes. `path` holds the query too, and is sent as it stands. */
export interface Target {
  /** Scheme, host and port only. */
  readonly origin: URL;
  readonly path: string;
}

/** Values by canonical name (`Content-Type`), in order. */
export type Headers = Map<string, string[]>;

export interface Request {
  readonly method: string;
  readonly target: Target;
  readonly headers: Headers;
  readonly body?: Buffer;
}

/** What is known of a response before its body. */
export interface Head {
  readonly status: number;
  readonly headers: Headers;
  /** An app in this process has none, and counts as 1.1. */
  readonly version?: '1.1' | '2';
  readonly certificate?: PeerCertificate;
}

export interface Response extends Head {
  readonly body: Buffer;
  /** The body decompressed, if it came compressed. */
  readonly decoded?: Buffer;
  readonly trailers?: Headers;
  /** When its head arrived, by `now()`. */
  readonly answeredAt?: number;
  /** The body as it arrives, or the socket after an upgrade, if `createStream` asked for it. `body` is then empty. */
  readonly stream?: Duplex;
}

export type Send = (request: Request) => Promise<Response>;

const NOT_ASCII = /\P{ASCII}/u;

export function bodyTooLarge(maxBytes: number): Error {
  return new LimitError(`the response body is larger than ${describeSize(maxBytes)}; max_mib sets this limit`);
}

export function urlOf({ origin, path }: Target): string {
  return origin.origin + path;
}

export function firstHeader(headers: Headers, name: string): string | undefined {
  return headers.get(name)?.[0];
}

export function basicAuthorization(user: string, password: string): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
}

/** The authorization that the `user:password@` of a URL stands for. */
export function authorizationIn({ username, password }: URL): string | undefined {
  return username || password ? basicAuthorization(unescapeText(username), unescapeText(password)) : undefined;
}

/** Converts headers from Node's form, which has one character for each byte. */
export function readHeaders(received: Record<string, string | number | string[] | undefined>): Headers {
  const headers: Headers = new Map();
  for (const name of Object.keys(received)) {
    const values = received[name] ?? [];
    headers.set(canonicalName(name), Array.isArray(values) ? values.map(asUtf8) : [asUtf8(String(values))]);
  }
  return headers;
}

/** Node and undici write one byte for each character of a header, and servers expect UTF-8. */
export function toWireText(value: string): string {
  return NOT_ASCII.test(value) ? Buffer.from(value).toString('latin1') : value;
}

function asUtf8(value: string): string {
  if (!NOT_ASCII.test(value)) return value;
  const bytes = Buffer.from(value, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : value;
}
