import { defineExecutor, InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import type { MessageArrow } from '../../src/contract/message-diagram.ts';
import { within } from '../../src/net/deadline.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { Bytes } from '../../src/values/bytes.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { previewOf } from '../../src/values/preview.ts';
import type { Mapping, Value } from '../../src/values/value.ts';
import { withhold } from '../../src/values/withheld.ts';
import { describeAddress } from '../http/stream/address.ts';
import { attachArrows } from '../shared/events/diagram.ts';
import { startListener } from '../shared/events/listen.ts';
import type { Mailbox } from '../shared/events/mailbox.ts';
import type { Source } from '../shared/events/protocol.ts';
import { findView } from '../shared/events/views.ts';
import { Connection, ORDERLY_CODES } from './connection.ts';
import { shakeHands } from './handshake.ts';
import { inputSchema, readConnectionName, type WebSocketInput } from './input.ts';

const ANSWER_LIMIT_MS = 10_000;
const RESULT_FIELDS = ['statuscode', 'headers', 'protocol'];

export default defineExecutor<WebSocketInput>({
  name: 'websocket',
  description: 'Opens a WebSocket and listens to it, sends a message on one, or closes it.',
  input: inputSchema,
  defaultAssertions: [],
  resultFields: RESULT_FIELDS,
  listenerKey: 'to',

  title({ listen, to, send, url, base_url }) {
    if (listen !== undefined) return `connect to ${describeAddress({ url, base_url })}`;
    return to && (send === undefined ? `close ${to}` : `send to ${to}`);
  },

  inspect(known, { hasAllKeys }) {
    if (hasAllKeys) readConnectionName(known);
  },

  async run(input, context) {
    const name = readConnectionName(input);
    const result = input.listen === undefined ? withoutHandshake() : await connect(name, input, context);
    if (input.send !== undefined || input.close) await speak(name, input, context);
    return result;
  },
});

async function connect(name: string, input: WebSocketInput, context: StepContext): Promise<Mapping> {
  let result: Mapping = {};
  const source: Source = {
    title: `websocket ${describeAddress({ url: input.url, base_url: input.base_url })}`,
    fields: ['code', 'reason'],
    async subscribe(feed) {
      const handshake = await shakeHands(input, context);
      result = handshake.result;
      return new Connection(handshake.socket, feed);
    },
  };
  await startListener(name, source, context);
  return result;
}

function withoutHandshake(): Mapping {
  const result = {};
  withhold(result, RESULT_FIELDS, { reason: 'only the step that connects gives it' });
  return result;
}

async function speak(name: string, { send, close }: WebSocketInput, context: StepContext): Promise<void> {
  const { listener, mailbox } = await findView(name, 'to', context);
  const { subscription: connection, lost, source } = listener;
  const limits = { signal: context.signal, timeoutMs: context.hasTimeout ? 0 : ANSWER_LIMIT_MS };
  const fail = (key: 'send' | 'close', cause: unknown) => {
    const action = key === 'send' ? 'send to' : 'close';
    return new StepError(`cannot ${action} "${name}": ${describeNetworkError(cause)}`, { place: key });
  };
  if (!(connection instanceof Connection)) {
    if (lost.aborted) throw fail(send === undefined ? 'close' : 'send', lost.reason);
    throw new InputError(`"${name}" listens to ${source.title}, which is no WebSocket`, 'to');
  }

  const arrows: MessageArrow[] = [];
  attachArrows(context, source, () => arrows);
  if (send !== undefined) {
    await within(limits, () => connection.send(encode(send))).catch((error) => Promise.reject(fail('send', error)));
    arrows.push({ kind: 'sent', label: previewOf(send) });
  }
  if (close) {
    await within(limits, () => connection.close()).catch((error) => Promise.reject(fail('close', error)));
    arrows.push({ kind: 'sent', label: 'close' });
    warnOfUnseenFault(mailbox, context);
  }
}

/** A server that ends the connection over an error has closed too, which is all that `close` waits for. */
function warnOfUnseenFault({ messages }: Mailbox, { warn }: StepContext): void {
  const { code, reason } = [...messages].at(-1)?.data ?? {};
  if (code === undefined || ORDERLY_CODES.includes(code)) return;
  const fault = `the server closed the WebSocket with the code ${code}${reason ? ` (${reason})` : ''}`;
  warn(`${fault}; to expect that, first receive the message with "topic: close"`, 'close');
}

function encode(value: Value): string | Buffer {
  if (value instanceof Bytes) return value.buffer;
  return typeof value === 'string' ? value : formatJson(value);
}
