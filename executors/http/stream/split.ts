import { createParser } from 'eventsource-parser';
import { describeSize } from '../../../src/support/limits.ts';
import { MAX_MESSAGE_BYTES } from '../../shared/events/message.ts';
import type { Feed } from '../../shared/events/protocol.ts';

export const LINE_TOPIC = 'line';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const TOO_LONG = `a message is larger than ${describeSize(MAX_MESSAGE_BYTES)}`;

/** Cuts the body of a response into messages as it arrives. */
export interface Splitter {
  add(chunk: Buffer): void;
  /** The body has ended in good order. */
  end(): void;
}

/** Server-sent events. As their standard says, one that the body ends in the middle of is dropped. */
export function splitEvents({ deliver, lose }: Feed): Splitter {
  const decoder = new TextDecoder();
  const parser = createParser({
    maxBufferSize: MAX_MESSAGE_BYTES,
    onEvent: ({ event = 'message', data, id }) =>
      deliver({ topic: event, body: Buffer.from(data), fields: id === undefined ? {} : { id } }),
    onError: ({ type }) => type === 'max-buffer-size-exceeded' && lose(TOO_LONG),
  });
  let followsReturn = false;
  return {
    add(chunk) {
      // The parser would hold an event that ends with a carriage return, to see whether a line feed follows.
      const text = decoder.decode(chunk, { stream: true });
      parser.feed((followsReturn ? text.replace(/^\n/, '') : text).replace(/\r\n?/g, '\n'));
      followsReturn = text.endsWith('\r');
    },
    end() {},
  };
}

/** Lines. Empty ones are left out, since servers send them to keep the connection alive. */
export function splitLines({ deliver, lose }: Feed): Splitter {
  const pieces: Buffer[] = [];
  let size = 0;
  const endLine = () => {
    const line = Buffer.concat(pieces.splice(0));
    const body = line.at(-1) === CARRIAGE_RETURN ? line.subarray(0, -1) : line;
    size = 0;
    if (body.length > 0) deliver({ topic: LINE_TOPIC, body });
  };
  return {
    add(chunk) {
      let start = 0;
      for (let end = chunk.indexOf(LINE_FEED); end !== -1; end = chunk.indexOf(LINE_FEED, start)) {
        pieces.push(chunk.subarray(start, end));
        endLine();
        start = end + 1;
      }
      pieces.push(chunk.subarray(start));
      size += chunk.length - start;
      if (size > MAX_MESSAGE_BYTES) lose(TOO_LONG);
    },
    end: endLine,
  };
}
