import { addAbortSignal, type Readable } from 'node:stream';
import type { Wishes } from '../exchange.ts';
import { bodyTooLarge } from '../message.ts';
import { ReceivedBody } from '../received-body.ts';

/** Reads an app's body under the same limits as one from a socket, and always ends the stream. */
export async function readBody(stream: Readable, { skipsBody, maxBytes, signal }: Wishes): Promise<Buffer> {
  const body = new ReceivedBody();
  if (skipsBody) {
    stream.on('error', () => {}).destroy();
    return body.bytes();
  }
  for await (const chunk of addAbortSignal(signal, stream)) {
    body.add(chunk);
    if (body.size > maxBytes) throw bodyTooLarge(maxBytes);
  }
  return body.bytes();
}
