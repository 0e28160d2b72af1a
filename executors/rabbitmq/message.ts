import type { Message, Options } from 'amqplib';
import { hasProperties } from '../../src/support/properties.ts';
import { ExactNumber } from '../../src/values/number.ts';
import { fromPlain } from '../../src/values/plain.ts';
import { entriesOf, isMapping, type Mapping, type Value } from '../../src/values/value.ts';
import type { Delivery } from '../shared/events/message.ts';
import { parseJsonBody } from '../shared/queue-messages.ts';
import type { MessageInput } from './input.ts';

/** An item of `result.messages` with nothing set. Its names and empty values are those of Venom's Go library. */
const EMPTY_DELIVERY: Mapping = {
  Headers: null,
  ContentType: '',
  ContentEncoding: '',
  DeliveryMode: 0,
  Priority: 0,
  CorrelationId: '',
  ReplyTo: '',
  Expiration: '',
  MessageId: '',
  Timestamp: '0001-01-01T00:00:00Z',
  Type: '',
  UserId: '',
  AppId: '',
  ConsumerTag: '',
  MessageCount: 0,
  DeliveryTag: 0,
  Redelivered: false,
  Exchange: '',
  RoutingKey: '',
  Body: '',
};

export function propertiesOf(message: MessageInput): Options.Publish {
  return {
    persistent: message.persistent ?? false,
    contentType: message.contentType || undefined,
    contentEncoding: message.contentEncoding || undefined,
    replyTo: message.replyTo || undefined,
    headers: tableOf(message.headers ?? {}),
  };
}

function tableOf(mapping: Mapping): object {
  return Object.fromEntries(entriesOf(mapping).map(([key, value]) => [key, fieldOf(value)]));
}

/** amqplib reads the key `!` as a type. Naming the type of every table keeps such a key of the user's as data. */
function fieldOf(value: Value): unknown {
  if (Array.isArray(value)) return value.map(fieldOf);
  if (isMapping(value)) return { '!': 'table', value: tableOf(value) };
  if (!(value instanceof ExactNumber)) return typeof value === 'object' && value !== null ? value.buffer : value;
  const digits = String(value);
  return /^-?\d+$/.test(digits) ? { '!': 'long', value: BigInt(digits) } : { '!': 'double', value: Number(digits) };
}

/** What each list of the result has for a message that did not come. */
export const BLANKS: Mapping = { body: '', bodyjson: {}, headers: null, messages: EMPTY_DELIVERY };

export function listsOf(messages: readonly Message[]) {
  const body = messages.map(({ content }) => content.toString());
  const deliveries = messages.map(deliveryOf);
  return {
    body,
    bodyjson: body.map(parseJsonBody),
    headers: deliveries.map(({ Headers }) => Headers ?? null),
    messages: deliveries,
  };
}

/** A message as a listener takes it. */
export function toDelivery({ content, fields, properties }: Message): Delivery {
  const { headers = {}, messageId, timestamp } = properties;
  return {
    topic: fields.routingKey,
    body: content,
    headers: fromPlain(unwrapTable(headers)) as Mapping,
    fields: {
      ...(messageId !== undefined && { id: messageId }),
      ...(timestamp !== undefined && { timestamp: timestamp * 1000 }),
    },
  };
}

function deliveryOf(message: Message): Mapping {
  const { headers = {}, timestamp, ...properties } = message.properties;
  const given = Object.entries({ ...message.fields, ...properties })
    .map(([name, value]) => [name.charAt(0).toUpperCase() + name.slice(1), value])
    .filter(([name, value]) => name in EMPTY_DELIVERY && value !== undefined);
  return {
    ...EMPTY_DELIVERY,
    ...Object.fromEntries(given),
    ...(Object.keys(headers).length > 0 && { Headers: fromPlain(unwrapTable(headers)) }),
    ...(timestamp !== undefined && { Timestamp: timeOf(timestamp) }),
    Body: message.content.toString(),
  };
}

/** Takes the values out of amqplib's `{'!': type, value}`. */
function unwrapField(field: unknown): unknown {
  if (Array.isArray(field)) return field.map(unwrapField);
  if (!hasProperties(field) || Buffer.isBuffer(field)) return field;
  if (field['!'] === 'timestamp') return timeOf(Number(field.value));
  return unwrapTable('!' in field && hasProperties(field.value) ? field.value : field);
}

function unwrapTable(table: object): Map<string, unknown> {
  return new Map(Object.entries(table).map(([key, value]) => [key, unwrapField(value)]));
}

/** Some publishers count in smaller units than seconds, which gives a time beyond any date. */
function timeOf(seconds: number): string {
  const date = new Date(seconds * 1000);
  return Number.isNaN(date.getTime()) ? String(seconds) : date.toISOString().replace('.000', '');
}
