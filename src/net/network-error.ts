import { codeOf, isError, messageOf } from '../support/errors.ts';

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
  return CAUSES[code ?? ''] ?? reason ?? messageOf(first);
}
