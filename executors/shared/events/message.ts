import { isUtf8 } from 'node:buffer';
import { MIB } from '../../../src/support/limits.ts';
import { Bytes } from '../../../src/values/bytes.ts';
import { parseJson } from '../../../src/values/json/parse.ts';
import { previewOf } from '../../../src/values/preview.ts';
import { toText } from '../../../src/values/text.ts';
import { isCollection, type Mapping } from '../../../src/values/value.ts';
import { withheldAt, withhold } from '../../../src/values/withheld.ts';

/** The most that one message may hold, where Krait itself cuts a stream into messages. */
export const MAX_MESSAGE_BYTES = 64 * MIB;

/** The fields of a message in every protocol. */
export const COMMON_FIELDS = ['topic', 'text', 'json', 'bytes', 'headers'] as const;

/** The fields that only some protocols have. */
export const PROTOCOL_FIELDS = ['key', 'partition', 'offset', 'timestamp', 'id', 'code', 'reason'] as const;

export type ProtocolField = (typeof PROTOCOL_FIELDS)[number];

/** A message as a protocol hands it over. */
export interface Delivery {
  /** The topic, routing key, channel or event name. */
  readonly topic: string;
  readonly body: Buffer;
  readonly headers?: Mapping;
  /** What the protocol adds. Where it decodes the body itself, `text` and `json` here replace the usual ones. */
  readonly fields?: Mapping;
}

/** A delivery, which is decoded only when a step first looks at it. */
export class Message {
  readonly size: number;
  readonly #delivery: Delivery;
  #data: Mapping | undefined;

  constructor(delivery: Delivery) {
    this.#delivery = delivery;
    this.size = delivery.body.length;
  }

  /** What patterns and assertions see. */
  get data(): Mapping {
    this.#data ??= decode(this.#delivery);
    return this.#data;
  }
}

function decode({ topic, body, headers = {}, fields }: Delivery): Mapping {
  const text = body.toString();
  const isText = isUtf8(body);
  const json = isText ? parseJson(text) : undefined;
  const data: Mapping = { topic, text, ...(json !== undefined && { json }), headers, ...fields };
  // `bytes` is not enumerable, so that paths find it but reports leave it out: a secret in it could not be hidden.
  Object.defineProperty(data, 'bytes', { value: new Bytes(body) });
  if (!isText && fields?.text === undefined) {
    withhold(data, ['text'], { reason: 'the message is not UTF-8; "bytes" has it as it came' });
  }
  if (data.json === undefined && text !== '') {
    withhold(data, ['json'], { reason: 'the message is not valid JSON', isBrokenJson: /^\s*[[{]/.test(text) });
  }
  return data;
}

/** A message on one line. */
export function summarize(message: Message): string {
  const { topic } = message.data;
  return topic ? `${toText(topic)} ${previewBody(message)}` : previewBody(message);
}

export function previewBody({ data }: Message): string {
  const content = withheldAt(data, 'text') ? data.bytes : data.text;
  return previewOf(isCollection(data.json) ? data.json : (content ?? null));
}
