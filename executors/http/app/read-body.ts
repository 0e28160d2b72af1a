import type { Readable } from 'node:stream';
import { bodyTooLarge } from '../message.ts';
import type { ReceiveOptions } from '../response/received-body.ts';
import { ReceivedBody } from '../response/received-body.ts';

/** Reads an app's body under the same limits as one from a socket, and always ends the stream. */
export async function readBody(stream: Readable, { skipsBody, maxBytes, signal }: ReceiveOptions): Promise<Buffer> {
  const body = new ReceivedBody();
  const abort = () => stream.destroy(signal.reason);
  signal.addEventListener('abort', abort);
  try {
    await new Promise<void>((resolve, reject) => {
      stream.on('error', reject).on('end', resolve);
      stream.on('close', () => stream.readableEnded || reject(new Error('the response was cut off')));
      signal.throwIfAborted();
      if (stream.destroyed) reject(stream.errored ?? new Error('the response was cut off'));
      if (skipsBody) return resolve();
      stream.on('data', (chunk: Uint8Array) => {
        body.add(chunk);
        if (body.size > maxBytes) stream.destroy(bodyTooLarge(maxBytes));
      });
    });
    return body.bytes();
  } finally {
    signal.removeEventListener('abort', abort);
    stream.destroy();
  }
}
