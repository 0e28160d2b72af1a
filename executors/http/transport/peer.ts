import type { Socket } from 'node:net';
import type { PeerCertificate, TLSSocket } from 'node:tls';
import { codeOf, isError } from '../../../src/support/errors.ts';
import type { Route } from './route.ts';

const CLOSED_CODES = new Set(['UND_ERR_SOCKET', 'ECONNRESET', 'EPIPE']);

/** What the TLS handshake has told of a server. It is read at once, since a closed socket has forgotten it. */
export interface Peer {
  readonly certificate?: PeerCertificate;
  /** Set if the server asked for a client certificate: whether it got one. */
  readonly gotCertificate?: boolean;
}

export function describePeer(socket: Socket, { origin }: Route): Peer {
  if (origin.protocol !== 'https:') return {};
  const secure = socket as TLSSocket;
  // A client learns the server's signature algorithms only from a request for its certificate.
  const hasAsked = secure.getSharedSigalgs().length > 0;
  const gotCertificate = hasAsked ? Object.keys(secure.getCertificate() ?? {}).length > 0 : undefined;
  return { certificate: secure.getPeerCertificate(), gotCertificate };
}

/** Whether the server hung up, also where `explainClosing` has put it in other words. */
export function isClosing(error: unknown): boolean {
  return CLOSED_CODES.has(codeOf(error) ?? '') || (isError(error) && isClosing(error.cause));
}

/** Under TLS 1.3 a server judges the client's certificate after the handshake, and many then just hang up. */
export function explainClosing(error: unknown, { gotCertificate }: Peer = {}): unknown {
  if (gotCertificate === undefined || !isClosing(error)) return error;
  const message = gotCertificate
    ? 'the server got the client certificate and closed the connection, so it may have rejected it'
    : 'the server asked for a client certificate, got none, and closed the connection';
  return new Error(message, { cause: error });
}
