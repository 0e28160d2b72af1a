import { InputError } from '../../src/contract/executor.ts';
import type { Schema } from '../../src/contract/schema.ts';
import { TLS_KEYS, type TlsInput } from '../../src/net/tls-keys.ts';
import type { Value } from '../../src/values/value.ts';
import { inputSchema as httpSchema, type StepInput } from '../http/input.ts';
import { checkListenerName, LISTEN_KEYS, type ListenInput } from '../shared/events/listen.ts';
import { flag, text, texts } from '../shared/keys.ts';

/** The keys of the http step that the handshake takes, beside those for TLS. */
const HTTP_KEYS = [
  ...(['base_url', 'url', 'query_parameters', 'headers', 'cookies', 'trace'] as const),
  ...(['auth', 'basic_auth_user', 'basic_auth_password', 'proxy', 'resolve', 'unix_sock'] as const),
];
const REQUEST_KEYS: readonly string[] = [...HTTP_KEYS, ...Object.keys(TLS_KEYS)];

export interface WebSocketInput extends Pick<StepInput, (typeof HTTP_KEYS)[number]>, TlsInput, ListenInput {
  protocols?: string[];
  to?: string;
  send?: Value;
  close?: boolean;
}

export const inputSchema: Schema = {
  type: 'object',
  properties: {
    ...pickRequestKeys(httpSchema.properties ?? {}),
    url: text('The address, starting with ws:// or wss:// unless there is a base_url.'),
    protocols: texts('The subprotocols to offer, of which the server must choose one.'),
    ...LISTEN_KEYS,
    to: text('The name under which an earlier step connected.'),
    send: { isData: true, description: 'A text to send as it is, or any other value to send as JSON.' },
    close: flag('Close the connection, and wait for the server to close it too.'),
  },
};

export function pickRequestKeys<Keys extends object>(all: Keys): Partial<Keys> {
  return Object.fromEntries(Object.entries(all).filter(([key]) => REQUEST_KEYS.includes(key))) as Partial<Keys>;
}

/** The name of the connection that a step opens or uses. */
export function readConnectionName(input: Partial<WebSocketInput>): string {
  const { listen, to, send, close } = input;
  checkListenerName(input);
  if (listen !== undefined && to !== undefined) throw new InputError('give "listen" or "to", not both', 'to');
  if (listen !== undefined) return listen;
  if (to === undefined) throw new InputError('a websocket step needs "listen" to connect, or "to" for a connection');
  if (send === undefined && !close) throw new InputError('a step with "to" needs "send" or "close: true"', 'to');
  return to;
}
