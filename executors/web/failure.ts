import { stripVTControlCharacters } from 'node:util';
import { messageOf } from '../../src/support/errors.ts';

const NETWORK_ERRORS = new Map([
  ['ERR_ABORTED', 'no page was loaded: the answer has no content, or the browser was sent elsewhere'],
  ['ERR_CONNECTION_REFUSED', 'connection refused'],
  ['ERR_CONNECTION_RESET', 'connection reset by the server'],
  ['ERR_CONNECTION_CLOSED', 'the server closed the connection'],
  ['ERR_CONNECTION_ABORTED', 'the server closed the connection'],
  ['ERR_SOCKET_NOT_CONNECTED', 'the server closed the connection'],
  ['ERR_EMPTY_RESPONSE', 'the server closed the connection without an answer'],
  ['ERR_NAME_NOT_RESOLVED', 'no such host'],
  ['ERR_INVALID_AUTH_CREDENTIALS', 'the server wants another user or password'],
  ['ERR_CERT_AUTHORITY_INVALID', "the server's certificate is not trusted"],
]);

const OBSTACLE =
  /(?:element|option being selected) is not \w+|element is outside of the viewport|<.* intercepts pointer events|did not find some options/g;

/** Playwright's messages start with the name of its function, and end in a log of all that it tried. */
export function describeFailure(error: unknown): string {
  const message = stripVTControlCharacters(messageOf(error));
  const [first = ''] = message.replace(/^\w+\.\w+: /, '').split('\n');
  const networkError = /net::(\w+)/.exec(first)?.[1];
  if (networkError) return NETWORK_ERRORS.get(networkError) ?? networkError;
  if (/has been closed|crashed/.test(first)) return 'the browser or its window has closed';
  if (!/^Timeout \d+ms/.test(first)) return first;
  if (message.includes('to be visible\n')) return 'element is not visible';
  const obstacle = message.match(OBSTACLE)?.at(-1);
  return obstacle?.replace('did not find some options', 'the list has no option with this text') ?? first;
}
