import { codeOf, isError, messageOf } from '../support/errors.ts';

const REJECTED = 'the server rejected the client certificate';

const CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EAI_AGAIN: 'the host name could not be looked up',
  ECONNREFUSED: 'connection refused',
  ECONNRESET: 'connection reset by the server',
  EHOSTUNREACH: 'the host cannot be reached',
  ENETUNREACH: 'the network cannot be reached',
  ENOENT: 'no such socket',
  ENOTFOUND: 'no such host',
  EPIPE: 'the server closed the connection',
  ERR_SSL_SSLV3_ALERT_BAD_CERTIFICATE: 'the server needs a client certificate, or rejected the one that it got',
  ERR_SSL_SSLV3_ALERT_CERTIFICATE_EXPIRED: `${REJECTED} as expired`,
  ERR_SSL_SSLV3_ALERT_CERTIFICATE_UNKNOWN: REJECTED,
  ERR_SSL_SSLV3_ALERT_HANDSHAKE_FAILURE: 'the server refused the TLS handshake; it may need a client certificate',
  ERR_SSL_TLSV13_ALERT_CERTIFICATE_REQUIRED: 'the server needs a client certificate',
  ERR_SSL_TLSV1_ALERT_UNKNOWN_CA: `${REJECTED}, whose authority it does not know`,
  ERR_SSL_WRONG_VERSION_NUMBER: 'the server does not speak TLS on this port',
  ETIMEDOUT: 'the connection timed out',
  UND_ERR_CONNECT_TIMEOUT: 'the connection timed out',
  UND_ERR_HEADERS_OVERFLOW: 'the head of the response is too large',
  UND_ERR_RES_CONTENT_LENGTH_MISMATCH: 'the response is not as long as its Content-Length says',
  UND_ERR_SOCKET: 'the server closed the connection without an answer',
};

/** Why talking to a server failed, in plain words. */
export function describeNetworkError(error: unknown): string {
  // A host with several addresses fails with one error for each, and no message of its own.
  const first = isError(error) && 'errors' in error && Array.isArray(error.errors) ? (error.errors[0] ?? error) : error;
  const reason = isError(first) && 'library' in first && 'reason' in first ? `TLS: ${first.reason}` : undefined;
  // Where Node meets this while it writes, only the message tells.
  const code = messageOf(first).includes('wrong version number') ? 'ERR_SSL_WRONG_VERSION_NUMBER' : codeOf(first);
  // OpenSSL 3.2 has renamed its alerts.
  return CAUSES[code?.replace('SSL/TLS_ALERT', 'SSLV3_ALERT') ?? ''] ?? reason ?? messageOf(first);
}
