import { hash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isLoopback } from '../../net/host-and-port.ts';

export interface Guard {
  readonly token?: string;
  /** Whether the server listens on loopback. If so, a request for any other host name came by DNS rebinding. */
  readonly isLocal: boolean;
}

/**
 * Why a request is refused, if it is. Mocks can proxy and the history holds credentials, so no web page may reach the
 * API, which has no page of its own.
 */
export function refusalOf(headers: IncomingHttpHeaders, { token, isLocal }: Guard) {
  if (headers.origin !== undefined || (headers['sec-fetch-site'] ?? 'none') !== 'none') {
    return { status: 403, message: 'requests from web pages are refused' };
  }
  if (isLocal && !isLoopback((headers.host ?? '').replace(/:\d+$/, ''))) {
    return { status: 403, message: 'this server listens on loopback, and answers only as localhost or 127.0.0.1' };
  }
  if (token && !equalsInConstantTime(headers.authorization?.replace(/^Bearer +/i, '') ?? '', token)) {
    return { status: 401, message: 'send the token as "Authorization: Bearer TOKEN"' };
  }
  return undefined;
}

function equalsInConstantTime(given: string, token: string): boolean {
  return timingSafeEqual(hash('sha256', given, 'buffer'), hash('sha256', token, 'buffer'));
}
