import { createHash, randomBytes } from 'node:crypto';
import type { Duplex } from 'node:stream';
import { InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import { within } from '../../src/net/deadline.ts';
import type { Mapping } from '../../src/values/value.ts';
import { type HttpInput, plainInput } from '../http/input.ts';
import { firstHeader, type Head } from '../http/message.ts';
import { openRequest } from '../http/open.ts';
import { pickRequestKeys, type WebSocketInput } from './input.ts';

/** RFC 6455 has the server hash the client's key with this. */
const KEY_SUFFIX = '258EAFA5-E914-47DA-95CA-C5AB0DC85B11';
const MAX_REASON_LENGTH = 300;
const REASON_LIMIT_MS = 1000;

/** Asks for the upgrade as an http step would, and gives the socket with the step's result. */
export async function shakeHands(
  input: WebSocketInput,
  context: StepContext,
): Promise<{ socket: Duplex; result: Mapping }> {
  const { protocols = [] } = input;
  const key = randomBytes(16).toString('base64');
  const { result, response, stream } = await openRequest(upgradeRequest(input, key), context);
  const head = { statuscode: response.status, headers: result.headers ?? {} };
  const refusal = whyRefused(response, key, protocols);
  if (refusal) {
    const reason = response.status >= 400 ? await readShortReason(stream, context.signal) : '';
    stream.destroy();
    const message = `cannot open the WebSocket: ${refusal}${reason && `: ${reason}`}`;
    throw new StepError(message, { place: 'url', result: head });
  }
  return {
    socket: stream,
    result: { ...head, protocol: firstHeader(response.headers, 'Sec-Websocket-Protocol') ?? '' },
  };
}

/** The body of a refusal, if it is one short line. A longer one is left out, since a part of a secret could not be hidden. */
function readShortReason(body: Duplex, signal: AbortSignal): Promise<string> {
  return within({ signal, timeoutMs: REASON_LIMIT_MS }, async () => {
    let text = '';
    for await (const chunk of body.setEncoding('utf8')) {
      text += chunk;
      if (text.length > MAX_REASON_LENGTH) return '';
    }
    return /\p{Cc}/u.test(text.trim()) ? '' : text.trim();
  }).catch(() => '');
}

function upgradeRequest(input: WebSocketInput, key: string): HttpInput {
  const { url, base_url: base, protocols = [] } = input;
  if (!url && !base) throw new InputError('a websocket step with "listen" needs "url"', 'listen');
  if (!base && !/^\s*(?:ws|http)s?:\/\//i.test(url ?? '')) {
    throw new InputError('the url must start with ws:// or wss://', 'url');
  }
  const request = plainInput(pickRequestKeys(input));
  const headers = {
    ...request.headers,
    Upgrade: 'websocket',
    'Sec-WebSocket-Version': '13',
    'Sec-WebSocket-Key': key,
    ...(protocols.length > 0 && { 'Sec-WebSocket-Protocol': protocols.join(', ') }),
  };
  return { ...request, url: withHttpScheme(url), base_url: withHttpScheme(base), headers };
}

function withHttpScheme(address: string | undefined): string | undefined {
  return address?.replace(/^\s*ws(s?):\/\//i, 'http$1://');
}

function whyRefused({ status, headers }: Head, key: string, protocols: readonly string[]): string | undefined {
  if (status !== 101) return `the server answered ${status}, not 101`;
  const proof = createHash('sha1').update(`${key}${KEY_SUFFIX}`).digest('base64');
  if (firstHeader(headers, 'Sec-Websocket-Accept') !== proof) return "the server's Sec-WebSocket-Accept is wrong";
  if (headers.has('Sec-Websocket-Extensions')) return 'the server chose an extension, and the step speaks none';
  const chosen = firstHeader(headers, 'Sec-Websocket-Protocol');
  if (protocols.length === 0 || protocols.includes(chosen ?? '')) return undefined;
  return `the server chose ${chosen === undefined ? 'none of the protocols' : `the protocol "${chosen}"`}`;
}
