import { InputError, type Path } from '../../src/contract/executor.ts';
import { ExactNumber, fitsInt64 } from '../../src/values/number.ts';
import { entriesOf, isMapping, type Value } from '../../src/values/value.ts';
import { checkListenOrRole } from '../shared/events/role.ts';
import { checkLength } from '../shared/length.ts';
import { parseMessageLimit } from '../shared/queue-messages.ts';
import type { Input, MessageInput } from './input.ts';

const MAX_NAME_BYTES = 255;

export function checkRole(input: Input): void {
  const { listen, clientType, qName, exchange, messages = [] } = input;
  checkListenOrRole('rabbitmq', input, 'subscriber');
  if (listen !== undefined && !qName && !exchange) {
    throw new InputError('a listener needs "exchange" or "qName"', 'listen');
  }
  if (clientType !== 'subscriber' && !qName && !exchange) {
    throw new InputError(`a ${clientType} needs "qName" or "exchange"`, 'clientType');
  }
  if (clientType === 'client' && messages.length === 0) throw new InputError('a client needs "messages"', 'clientType');
}

/** Checks each key on its own, so that `krait check` can pass only the keys whose values it knows. */
export function checkValues(input: Partial<Input>): void {
  parseMessageLimit(input);
  for (const key of ['qName', 'exchange', 'exchangeType', 'routingKey'] as const) {
    checkLength(input[key], MAX_NAME_BYTES, key);
  }
  for (const [index, message] of (input.messages ?? []).entries()) checkMessage(message ?? {}, ['messages', index]);
}

function checkMessage(message: MessageInput, path: Path): void {
  for (const key of ['contentType', 'contentEncoding', 'replyTo'] as const) {
    checkLength(message[key], MAX_NAME_BYTES, key, [...path, key]);
  }
  checkField(message.headers ?? null, [...path, 'headers']);
}

function checkField(value: Value, path: Path): void {
  if (Array.isArray(value)) {
    for (const [index, item] of value.entries()) checkField(item, [...path, index]);
  } else if (isMapping(value)) {
    for (const [name, item] of entriesOf(value)) {
      checkLength(name, MAX_NAME_BYTES, "a header's name", [...path, name]);
      checkField(item, [...path, name]);
    }
  } else if (value instanceof ExactNumber && overflowsLong(String(value))) {
    throw new InputError('an integer in a header must fit in 64 bits; to send it as text, put it in quotes', path);
  }
}

function overflowsLong(digits: string): boolean {
  return /^-?\d+$/.test(digits) && !fitsInt64(BigInt(digits));
}
